using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using MathNet.Numerics.Statistics;

namespace Forecasting.Models.Annual;

/// <summary>
/// Finds the years in which a positive series jumped: for good, as when load is transferred, or for one year, as when
/// that year is incomplete. A hot or cool year passes, and is not a break.
/// </summary>
internal static class LevelBreaks
{
    /// <summary>An older break no longer steers most methods.</summary>
    private const int RecentYears = 10;

    /// <summary>With fewer changes, none can be called unusual.</summary>
    private const int FewestChanges = 5;

    /// <summary>The level is compared over up to this many years either side of a step.</summary>
    private const int SideYears = 3;

    /// <summary>A lasting step is at least this large, in logarithms, and this many times the yearly noise.</summary>
    private const double LeastStep = 0.12;
    private const double LeastStepNoises = 3;

    /// <summary>This share of a step comes at once and stays. A new trend comes slowly, and weather passes.</summary>
    private const double SuddenShare = 0.6;

    /// <summary>Every year after a step lies at least this share of it from every year before.</summary>
    private const double ApartShare = 0.4;

    /// <summary>A single year has no others to confirm it, so it must be beyond what weather does to a peak.</summary>
    private const double LeastOutlier = 0.18;
    private const double LeastOutlierNoises = 6;

    /// <summary>Turns a mean absolute change into the standard deviation of the independent noise behind it.</summary>
    private const double NoisePerMeanChange = 0.886;

    /// <summary>The series with the years before each lasting step brought to the level after it.</summary>
    public static double[] Restate(double[] load)
    {
        double[] restated = [.. load];
        foreach (var step in Find(load).Where(found => found.Lasts))
        {
            foreach (ref var year in restated.AsSpan(0, step.Index))
            {
                year *= Math.Exp(step.Size);
            }
        }

        return restated;
    }

    public static IEnumerable<Finding> Describe(double[] load, int lastYear)
    {
        var firstYear = lastYear - load.Length + 1;
        foreach (
            var kind in Find(load)
                .Where(found => found.Index >= load.Length - RecentYears)
                .GroupBy(found => found.Lasts)
        )
        {
            var moves = string.Join(
                ", ",
                kind.Select(found => $"{100 * (Math.Exp(found.Size) - 1):+0;-0}% in {firstYear + found.Index}")
            );
            var message = kind.Key
                ? $"The load stepped by {moves} and stayed there. The method auto keeps the new level and does "
                    + "not take "
                    + "the step for growth; the others take it for part of their pattern. If it was a transfer, "
                    + "list it in `additions`, or restate the earlier years."
                : $"The load changed by {moves}, far out of line with its other years, and the forecast takes that for "
                    + "part of its pattern. Leave an incomplete or exceptional year empty; if the area served "
                    + "changed, restate the earlier years.";
            yield return Finding.Warning(Codes.LevelBreak, message) with
            {
                Years = [.. kind.Select(found => firstYear + found.Index)],
            };
        }
    }

    private static List<Break> Find(double[] load)
    {
        var breaks = new List<Break>();
        if (load.Length <= FewestChanges || load.Min() <= 0)
        {
            return breaks;
        }

        var logs = Array.ConvertAll(load, Math.Log);
        for (var index = 1; index < logs.Length; index++)
        {
            if (At(logs, index) is { } found)
            {
                // The year after an outlier only comes back, and the year after a step is part of it.
                breaks.Add(found);
                index++;
            }
        }

        return breaks;
    }

    /// <summary>Judges one year against the growth and the noise of the ten either side of it.</summary>
    private static Break? At(double[] logs, int index)
    {
        var changes = Years.Difference(logs);
        var others = changes
            .Where((_, before) => Math.Abs(before + 1 - index) <= RecentYears && before != index - 1 && before != index)
            .ToList();
        var growth = others.Median();
        var noise = NoisePerMeanChange * others.Average(change => Math.Abs(change - growth));
        var levels = logs.Select((log, year) => log - (growth * year)).ToArray();

        var before = levels[Math.Max(0, index - SideYears)..index];
        var after = levels[index..Math.Min(levels.Length, index + SideYears)];
        var jump = after[0] - before[^1];
        var step = after.Average() - before.Average();
        var comesAndStays = after.All(later => (later - before[^1]) / step > SuddenShare);
        var staysApart = after.All(later => before.All(earlier => (later - earlier) / step > ApartShare));
        var isLarge = Math.Min(Math.Abs(step), Math.Abs(jump)) > Math.Max(LeastStep, LeastStepNoises * noise);
        if (before.Length > 1 && after.Length > 1 && comesAndStays && staysApart && isLarge)
        {
            return new(index, (step + jump) / 2, Lasts: true);
        }

        var departure = Math.Min(Math.Abs(jump), Math.Abs(after[0] - before.Average()));
        return departure > Math.Max(LeastOutlier, LeastOutlierNoises * noise)
            ? new(index, changes[index - 1], Lasts: false)
            : null;
    }

    /// <summary>A jump into the year at an index, as a logarithm. A step's leaves out the usual growth.</summary>
    private sealed record Break(int Index, double Size, bool Lasts);
}
