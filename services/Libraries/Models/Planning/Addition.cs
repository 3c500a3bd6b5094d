using System.IO.Hashing;
using System.Text;
using Forecasting.Models.Numerics;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Planning;

/// <summary>The shapes that an addition can have without a file of the caller's own.</summary>
public static class AdditionKinds
{
    /// <summary>The same load in every hour, as a data centre's.</summary>
    public const string Flat = "flat";

    /// <summary>The series' own shape, with the size as its peak: a transfer, or a new town.</summary>
    public const string Load = "load";

    /// <summary>Electric vehicles' charging, with the size as its mean.</summary>
    public const string Ev = "ev";

    /// <summary>Solar behind the meter, with the size as its capacity.</summary>
    public const string Solar = "solar";

    public static IReadOnlyList<string> BuiltIn { get; } = [Flat, Load, Ev, Solar];
}

/// <summary>A known new load, under one scenario.</summary>
/// <param name="Name">What the planner calls it.</param>
/// <param name="Stages">Its totals, in the order of their dates.</param>
internal sealed record Addition(string Name, IReadOnlyList<AdditionStage> Stages)
{
    /// <summary>An addition this many times the mean load is probably in another unit.</summary>
    private const double LargestFactor = 20;

    public string Kind { get; } = Stages[0].Kind.ToLowerInvariant();

    /// <summary>Whether it comes in blocks, and not unit by unit between its dates.</summary>
    public bool IsStepped => Kind is AdditionKinds.Flat or AdditionKinds.Load;

    /// <summary>
    /// The ways in which it can turn out, whose probabilities sum to 1. A stage is built only if every likelier one is.
    /// </summary>
    public IReadOnlyList<BuildOutcome> Outcomes { get; } = OutcomesOf(Stages);

    /// <summary>
    /// The size on a date, in one of the outcomes. It is zero before the first stage, and stays at the last.
    /// </summary>
    public double SizeOn(LocalDate date, BuildOutcome outcome)
    {
        var latest = outcome.Built.FindLastIndex(stage => stage.Date <= date);
        if (latest < 0)
        {
            return 0;
        }

        var before = outcome.Built[latest];
        if (IsStepped || latest == outcome.Built.Count - 1)
        {
            return before.Size;
        }

        var after = outcome.Built[latest + 1];
        var share = Period.DaysBetween(before.Date, date) / (double)Period.DaysBetween(before.Date, after.Date);
        return double.Lerp(before.Size, after.Size, share);
    }

    /// <summary>The size on a date, weighted by the probability of being built.</summary>
    public double ExpectedSizeOn(LocalDate date) =>
        Outcomes.Sum(outcome => outcome.Probability * SizeOn(date, outcome));

    /// <summary>
    /// Each path's index into <see cref="Outcomes"/>, in the right proportions. The draws depend on the name alone, so
    /// that scenarios and series share them.
    /// </summary>
    public int[] DrawOutcomes(int paths, int seed)
    {
        var nameHash = XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(Name.ToUpperInvariant()), seed);
        var draws = Strata.Shuffled(paths, new Random((int)nameHash));
        return Array.ConvertAll(draws, OutcomeOf);

        int OutcomeOf(double draw)
        {
            var index = 0;
            var cumulative = Outcomes[0].Probability;
            while (draw >= cumulative && index < Outcomes.Count - 1)
            {
                index++;
                cumulative += Outcomes[index].Probability;
            }

            return index;
        }
    }

    /// <summary>Warns of a size that is out of all proportion to the load.</summary>
    public IEnumerable<Finding> CheckSize(double meanLoad)
    {
        var largest = Stages.Max(stage => Math.Abs(stage.Size));
        if (largest > LargestFactor * meanLoad)
        {
            yield return Finding.Warning(
                Codes.AdditionDoubtful,
                $"The addition '{Name}' reaches {largest:#,0.##}, and the mean load is {meanLoad:#,0.##}. "
                    + "It was kept; check that its size is in the load's unit."
            );
        }
    }

    private static List<BuildOutcome> OutcomesOf(IReadOnlyList<AdditionStage> stages)
    {
        double[] bounds = [.. stages.Select(stage => stage.Probability).Union([0, 1]).Order()];
        return
        [
            .. bounds.Zip(bounds.Skip(1), (low, high) =>
                new BuildOutcome(high - low, [.. stages.Where(stage => stage.Probability >= high)])
            ),
        ];
    }
}

/// <summary>One way in which an addition can turn out.</summary>
internal sealed record BuildOutcome(double Probability, List<AdditionStage> Built);
