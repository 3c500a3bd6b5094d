using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using Google.Protobuf;

namespace Forecasting.Models.Annual.Auto;

/// <summary>
/// The mean of a few ways of extending recent growth. It has no fitted coefficients: each forecast reads the latest
/// years afresh.
/// </summary>
internal sealed class CombinedGrowth(SavedAnnualAuto saved) : IAnnualRule
{
    public const int FewestYears = 3;

    private const double GrowthHalfLifeYears = 3;
    private const double NoiseHalfLifeYears = 10;

    /// <summary>The share of the last year's surprise, such as a hot summer, that is expected to pass.</summary>
    private const double PassingShare = 0.3;

    /// <summary>The lasting part of a yearly shock, as a share of its standard deviation.</summary>
    private const double LastingShock = 0.5;

    // The growth itself may be wrong: by a share of the noise, by a share of itself, and by a little however calm the
    // past was.
    private const double GrowthErrorPerNoise = 0.1;
    private const double GrowthErrorShare = 0.3;
    private const double LeastGrowthError = 0.007;

    /// <summary>Breaks and crises give annual errors heavy tails.</summary>
    private const int MostFreedom = 5;

    /// <summary>
    /// Where a part starts, and its growth in the first year before damping: an amount, or the logarithm of a ratio.
    /// </summary>
    public static (double Level, double Growth) Start(SavedGrowthPart part, double[] load)
    {
        var changes = Changes(load, part.Compounds);
        var growth = RecentGrowth
            .Of(part.Compounds ? RecentGrowth.Winsorise(changes) : changes, GrowthHalfLifeYears)
            .Shrunk(part.Shrinkage);
        return (Move(part, load[^1], -PassingShare * (changes[^1] - growth)), growth);
    }

    /// <summary>A rate of growth means nothing once a series has touched zero.</summary>
    public IReadOnlyList<SavedGrowthPart> PartsFor(double[] load) =>
        [.. saved.Parts.Where(part => !part.Compounds || load.Min() > 0)];

    public double[] FittedValues(double[] load) =>
        [.. load.Select((_, t) => t < FewestYears ? double.NaN : Path(load[..t], 1)[0])];

    public IReadOnlyList<YearDistribution> Forecast(double[] load, int horizon)
    {
        var isRelative = load.Min() > 0;
        var changes = Changes(Restated(load), isRelative);
        var noise = RecentGrowth.Of(changes, NoiseHalfLifeYears).Variance;
        var growthVariance =
            (GrowthErrorPerNoise * GrowthErrorPerNoise * noise)
            + Math.Pow(GrowthErrorShare * RecentGrowth.Of(changes, GrowthHalfLifeYears).Mean, 2)
            + Math.Pow(LeastGrowthError * (isRelative ? 1 : load[^1]), 2);
        return [.. Path(load, horizon).Select((value, index) => Distribution(value, years: index + 1))];

        // Shocks add up like a random walk, but a wrong trend is wrong again every year.
        YearDistribution Distribution(double value, int years)
        {
            var variance = (years * LastingShock * LastingShock * noise) + (Math.Pow(years, 2) * growthVariance);
            return new(value, Math.Sqrt(variance))
            {
                Freedom = Math.Min(MostFreedom, changes.Length),
                IsRelative = isRelative,
            };
        }
    }

    public byte[] Save() => saved.ToByteArray();

    private static double[] Changes(double[] load, bool relative) =>
        Years.Difference(relative ? [.. load.Select(value => Math.Log(value))] : load);

    private static double Move(SavedGrowthPart part, double level, double change) =>
        part.Compounds ? level * Math.Exp(change) : level + change;

    private double[] Restated(double[] load) => saved.RestatesBreaks ? LevelBreaks.Restate(load) : load;

    private double[] Path(double[] load, int horizon)
    {
        var parts = PartsFor(load);
        var path = new double[horizon];
        var positive = load.Min() > 0;
        foreach (var part in parts)
        {
            var (level, growth) = Start(part, Restated(load));
            for (var h = 0; h < horizon; h++)
            {
                growth *= part.Damping;
                level = Move(part, level, growth);

                // A fall by fixed amounts ends at zero for a series that has never been there.
                path[h] += (positive ? Math.Max(0, level) : level) / parts.Count;
            }
        }

        return path;
    }
}
