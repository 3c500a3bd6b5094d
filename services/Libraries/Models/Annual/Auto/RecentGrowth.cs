using MathNet.Numerics.Statistics;

namespace Forecasting.Models.Annual.Auto;

/// <summary>The mean and variance of yearly changes, in which a year's weight halves with its age.</summary>
/// <param name="Mean">The weighted mean.</param>
/// <param name="Variance">Of one year's change.</param>
/// <param name="MeanVariance">Of the weighted mean.</param>
internal readonly record struct RecentGrowth(double Mean, double Variance, double MeanVariance)
{
    private const int TypicalYears = 12;
    private const double TypicalDeviations = 2;

    /// <summary>Turns a median absolute deviation into a normal standard deviation.</summary>
    private const double MadToDeviation = 1.48;

    /// <summary>Needs two changes or more.</summary>
    public static RecentGrowth Of(double[] changes, double halfLifeYears)
    {
        var raw = changes.Select((_, t) => Math.Pow(0.5, (changes.Length - 1 - t) / halfLifeYears)).ToArray();
        var total = raw.Sum();
        var weighted = raw.Zip(changes, (weight, change) => (Weight: weight / total, Change: change)).ToList();
        var mean = weighted.Sum(year => year.Weight * year.Change);
        var concentration = weighted.Sum(year => year.Weight * year.Weight);
        var variance = weighted.Sum(year => year.Weight * Math.Pow(year.Change - mean, 2)) / (1 - concentration);
        return new(mean, variance, variance * concentration);
    }

    /// <summary>
    /// Pulls each change to within the range that the last dozen make typical, so that one break or crisis does not set
    /// the pace.
    /// </summary>
    public static double[] Winsorise(double[] changes)
    {
        var recent = changes.TakeLast(TypicalYears).ToList();
        var median = recent.Median();
        var limit = TypicalDeviations * MadToDeviation * recent.Select(change => Math.Abs(change - median)).Median();
        return [.. changes.Select(change => Math.Clamp(change, median - limit, median + limit))];
    }

    /// <summary>The mean, scaled by the share of it that is signal.</summary>
    public double Shrunk(double strength) => Mean == 0 ? 0 : Mean / (1 + (strength * MeanVariance / Mean / Mean));
}
