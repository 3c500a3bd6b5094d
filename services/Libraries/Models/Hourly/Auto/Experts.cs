using System.Collections.Concurrent;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>The parts of <c>auto</c> that look at a day from its midnight.</summary>
/// <param name="Load">Predicts each hour's departure from the reference.</param>
/// <param name="Step">Predicts the change in that departure from the hour before, which is what matters once that hour has been read.</param>
/// <param name="Spread">Predicts the logarithm of the size of the first one's error.</param>
internal sealed record Experts(Expert Load, Expert Step, Expert Spread)
{
    private const double StepFirmness = 4;
    private const int NetworkCount = 3;
    private const int WideUnits = 96;
    private const int NarrowUnits = 48;
    private const int MostSteps = 1000;
    private const float MostShare = 0.7f;
    private const float StepShare = 0.8f;
    private const float StepLength = 2.5f;
    private const float HalfShareDays = 80;

    public static Experts Fit(AutoExamples gathered, FitContext context)
    {
        var (examples, steps, shared) = gathered;
        var days = examples.UsefulDays;
        var prior = RidgePrior.For(days);
        var loadRidge = HourlyRidge.Fit(
            examples,
            examples.Targets,
            prior,
            context.Parallel,
            hidden: shared..(shared + DayFeatures.SameDayCount)
        );
        var stepRidge = HourlyRidge.Fit(examples, steps, prior.Times(StepFirmness), context.Parallel);
        context.Progress(0.15);
        var length = (int)(MostSteps * Math.Min(1, Math.Pow(days / 3000.0, 0.75)) * (context.IsRehearsal ? 0.5 : 1));
        (Network Network, Profile[] Targets, int Steps)[] jobs =
        [
            (new(shared + DayFeatures.SameDayCount, 72, 24), steps, (int)(StepLength * length)),
            (new(shared, 24, 24), Misses(examples, loadRidge), length / 4),
            .. Enumerable
                .Range(0, context.IsRehearsal ? 1 : NetworkCount)
                .Select(_ => (new Network(shared, WideUnits, NarrowUnits), examples.Targets, length)),
        ];
        var (gate, done) = (new Lock(), 0);
        Parallel.ForEach(Partitioner.Create(0, jobs.Length, 1), context.Parallel, range =>
        {
            var k = range.Item1;
            jobs[k].Network = NetworkTrainer.Train(
                jobs[k].Network,
                examples,
                jobs[k].Targets,
                jobs[k].Steps,
                (context.Seed * 31) + k,
                context.Cancellation
            );
            lock (gate)
            {
                context.Progress(0.15 + (0.8 * ++done / jobs.Length));
            }
        });

        var trust = days / (days + HalfShareDays);
        return new(
            new(loadRidge, [.. jobs[2..].Select(job => job.Network)], MostShare * trust),
            new(stepRidge, [jobs[0].Network], StepShare * MostShare * trust),
            new([], [jobs[1].Network], trust)
        );
    }

    /// <summary>The logarithms of the regressions' errors, which unlike the networks' are barely smaller in training than afterwards.</summary>
    private static Profile[] Misses(DayRows examples, Profile[] ridge)
    {
        var (misses, features) = (new Profile[examples.Days], new Profile[examples.Width]);
        for (var day = 0; day < misses.Length; day++)
        {
            examples.Get(day, features);
            misses[day] = ((4 * (examples.Targets[day] - HourlyRidge.Predict(ridge, features)).Abs()) + 0.1f).Log();
        }

        return misses;
    }
}
