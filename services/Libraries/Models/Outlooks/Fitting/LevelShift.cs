using Forecasting.Models.Numerics;
using MathNet.Numerics.Statistics;

namespace Forecasting.Models.Outlooks.Fitting;

/// <summary>
/// A lasting step in the weather-free level, as when load is transferred or a large customer comes or goes.
/// </summary>
/// <param name="Day">The index of the first day at the new level.</param>
/// <param name="Size">The logarithm of the new level over the old.</param>
internal sealed record LevelShift(int Day, double Size)
{
    /// <summary>The level is compared over this many days either side of a step.</summary>
    private const int NearDays = 56;

    /// <summary>A step must have lasted this long to be told from a spell.</summary>
    private const int FewestDays = 28;
    private const int YearDays = 365;

    /// <summary>A step is at least this large, and this many times as large as the series' usual swings.</summary>
    private const double LeastSize = 0.08;
    private const double LeastSwings = 6;

    /// <summary>The largest step in some daily levels that still holds a year later, or null.</summary>
    public static LevelShift? Largest(double[] levels)
    {
        var days = Enumerable.Range(NearDays, Math.Max(0, levels.Length - NearDays - FewestDays));
        var steps = days.Select(day => At(levels, day)).Where(step => double.IsFinite(step.Size)).ToList();
        var threshold = Math.Max(LeastSize, LeastSwings * steps.Select(step => Math.Abs(step.Size)).Median());
        return steps
            .Where(step => Math.Abs(step.Size) > threshold && Change(levels, step.Day, YearDays) / step.Size > 0.7)
            .MaxBy(step => Math.Abs(step.Size));
    }

    /// <summary>The step that some daily levels take on a day.</summary>
    public static LevelShift At(double[] levels, int day) => new(day, Change(levels, day, NearDays));

    private static double Change(double[] levels, int day, int days)
    {
        var after = levels.AsSpan(day..Math.Min(levels.Length, day + days));
        var before = levels.AsSpan(Math.Max(0, day - days)..day);
        return after.MeanOfMostlyKnown() - before.MeanOfMostlyKnown();
    }
}
