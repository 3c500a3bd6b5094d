namespace Forecasting.Models;

/// <summary>What the experts say of a day, on its modelled scale.</summary>
/// <param name="Blend">Their weighted mean.</param>
/// <param name="Disagreement">The networks' forecast less the regressions'.</param>
/// <param name="Spread">The size of error to expect.</param>
internal readonly record struct Opinion(Profile Blend, Profile Disagreement, Profile Spread);

/// <summary>The parts of <c>auto</c> that forecast a day from its midnight, and do not change after training.</summary>
internal sealed record Experts(Profile[] Ridge, Network[] Networks, float NetworkShare, Network? Spread)
{
    private const double Penalty = 300;
    private const int NetworkCount = 4;
    private const int WideUnits = 96;
    private const int NarrowUnits = 48;
    private const int MostSteps = 2000;
    private const float MostShare = 0.65f;
    private const float HalfShareDays = 120;
    private const int FewestNetworkDays = 90;
    private const float SpreadGain = 4;

    public static Experts Fit(Examples examples, int shared, FitContext context)
    {
        var ridge = HourlyRidge.Fit(examples, Penalty, context.Parallel);
        context.Progress(0.15);
        var days = examples.Weights.Count(weight => weight.Mean > 0);
        if (days < FewestNetworkDays)
        {
            return new(ridge, [], 0, null);
        }

        var steps = (int)(MostSteps * Math.Min(1, Math.Pow(days / 3000.0, 0.7)) * (context.IsRehearsal ? 0.5 : 1));
        var networks = new Network[context.IsRehearsal ? Math.Min(2, NetworkCount) : NetworkCount];
        var (gate, done) = (new Lock(), 0);
        Parallel.For(0, networks.Length, context.Parallel, k =>
        {
            networks[k] = NetworkTrainer.Train(new(shared, WideUnits, NarrowUnits), examples, examples.Targets, steps, (context.Seed * 31) + k, context.Cancellation);
            lock (gate)
            {
                context.Progress(0.15 + (0.75 * ++done / networks.Length));
            }
        });

        var experts = new Experts(ridge, networks, MostShare * days / (days + HalfShareDays), null);
        var (misses, features) = (new Profile[examples.Days], new Profile[examples.Width]);
        for (var day = 0; day < misses.Length; day++)
        {
            // The regressions' errors are used since they are barely smaller in training than afterwards.
            examples.Get(day, features);
            misses[day] = (SpreadGain * (examples.Targets[day] - HourlyRidge.Predict(ridge, features)).Abs() + 0.1f).Log();
        }

        return experts with { Spread = NetworkTrainer.Train(new(shared, 24, 24), examples, misses, steps / 5, context.Seed - 1, context.Cancellation) };
    }

    public Opinion Ask(DayFeatures features)
    {
        var linear = HourlyRidge.Predict(Ridge, features.Values);
        Profile disagreement = 0;
        foreach (var network in Networks)
        {
            disagreement += (network.Predict(features.Values) - linear) * (1f / Networks.Length);
        }

        return new(features.Reference + linear + (NetworkShare * disagreement), disagreement, Spread?.Predict(features.Values).Clamp(-3, 3).Exp() ?? 1);
    }
}
