using Forecasting.Models.Numerics;

namespace Forecasting.Models.Outlooks.Fitting;

/// <summary>
/// Where the weather-free level is heading, and how surely. Levels are logarithms, and times are years from the end of
/// the history.
/// </summary>
/// <remarks>
/// Growth comes from each quarter's change over the same quarter a year before. A slope would carry a recession on for
/// ever, and shrinking it would trail steady change. Falls are sharp and pass, so a rise is carried on at the changes'
/// median, and a fall only at the pace that most quarters have kept up.
/// </remarks>
internal sealed class LevelTrend
{
    private const int QuarterDays = 91;
    private const int QuartersPerYear = 4;
    private const double ChangeHalfLifeYears = 3;
    private const double LevelHalfLifeDays = 45;

    /// <summary>The quantile of the changes that a fall is carried on at.</summary>
    private const double FallQuantile = 0.8;

    /// <summary>A growth of this size is halved, and a smaller one fades, since it is mostly noise.</summary>
    private const double NoiseGrowth = 0.007;

    /// <summary>The share of an estimated growth that is left a year later.</summary>
    private const double EstimateDamping = 0.98;

    /// <summary>The level wanders by this much in a year, on a large grid. A rougher history scales it up.</summary>
    private const double YearlyShock = 0.01;

    /// <summary>That usual roughness counts as this many years of the series' own.</summary>
    private const double PriorYears = 8;

    // The growth itself may be wrong: by a little however calm the past was, and by a share of itself.
    private const double LeastGrowthError = 0.003;
    private const double GrowthErrorShare = 0.2;

    private readonly double _roughness;

    /// <param name="daily">Each day's level, with NaN at gaps.</param>
    /// <param name="givenPercent">The caller's own yearly growth, which is neither shrunk nor damped.</param>
    /// <param name="isEstimable">Whether the history is long enough to show a growth.</param>
    public LevelTrend(double[] daily, double? givenPercent, bool isEstimable)
    {
        var changes = isEstimable ? Changes(daily, QuarterDays, QuartersPerYear) : [];
        RecentGrowth = changes.Count > 0 ? WeightedQuantile(changes, 0.5) : 0;
        var kept = changes.Count > 0 ? Math.Clamp(0, RecentGrowth, WeightedQuantile(changes, FallQuantile)) : 0;
        var estimate = Math.Pow(kept, 3) / ((kept * kept) + (NoiseGrowth * NoiseGrowth));

        IsGiven = givenPercent is not null;
        Growth = givenPercent is { } percent ? Math.Log(1 + (percent / 100)) : estimate;
        Damping = IsGiven ? 1 : EstimateDamping;
        Level = LevelAtEnd(daily, estimate);

        var yearly = Changes(daily, QuartersPerYear * QuarterDays, lag: 1);
        var surprises = yearly.Sum(change => Math.Pow((change.Size - estimate) / YearlyShock, 2));
        _roughness = Math.Sqrt((PriorYears + surprises) / (PriorYears + yearly.Count));
    }

    /// <summary>The median yearly change of recent years.</summary>
    public double RecentGrowth { get; }

    /// <summary>The yearly change that is carried on.</summary>
    public double Growth { get; }

    public bool IsGiven { get; }

    /// <summary>The share of that growth that is left a year later.</summary>
    public double Damping { get; }

    /// <summary>The level as the history ends.</summary>
    public double Level { get; }

    /// <summary>The years' worth of growth in a time, when each year keeps a share of the one before's.</summary>
    public static double DampedYears(double years, double damping) =>
        damping == 1 ? years : (1 - Math.Pow(damping, years)) / -Math.Log(damping);

    /// <summary>How far the level will have moved.</summary>
    public double Change(double years) => Growth * DampedYears(years, Damping);

    /// <summary>
    /// The standard error of the level: shocks add up like a random walk, and a wrong growth in a line.
    /// </summary>
    public double Deviation(double years)
    {
        var shocks = Math.Pow(_roughness * YearlyShock, 2) * (1 + years);
        var growthError = double.Hypot(_roughness * LeastGrowthError, GrowthErrorShare * Growth);
        return Math.Sqrt(shocks + Math.Pow(growthError * years, 2));
    }

    /// <summary>Counting back from the end, each block of days' mean less that of the block a year before.</summary>
    private static List<YearlyChange> Changes(double[] daily, int blockDays, int lag)
    {
        var means = Enumerable
            .Range(1, daily.Length / blockDays)
            .Select(back => daily.AsSpan(daily.Length - (back * blockDays), blockDays).MeanOfMostlyKnown())
            .ToList();
        return
        [
            .. means
                .Zip(means.Skip(lag), (later, earlier) => later - earlier)
                .Select((size, back) => new YearlyChange(size, Math.Pow(0.5, back / (lag * ChangeHalfLifeYears))))
                .Where(change => double.IsFinite(change.Size)),
        ];
    }

    /// <summary>Each change stands at the middle of its weight, with straight lines between them.</summary>
    private static double WeightedQuantile(List<YearlyChange> changes, double level)
    {
        var sorted = changes.OrderBy(change => change.Size).ToList();
        var wanted = level * sorted.Sum(change => change.Weight);
        var position = sorted[0].Weight / 2;
        for (var k = 1; k < sorted.Count; k++)
        {
            var next = position + ((sorted[k - 1].Weight + sorted[k].Weight) / 2);
            if (wanted < next)
            {
                return double.Lerp(
                    sorted[k - 1].Size,
                    sorted[k].Size,
                    Math.Max(0, wanted - position) / (next - position)
                );
            }

            position = next;
        }

        return sorted[^1].Size;
    }

    /// <summary>The mean of the last months' levels, each brought up to the end by the growth.</summary>
    private static double LevelAtEnd(double[] daily, double growth)
    {
        var newest = Array.FindLastIndex(daily, double.IsFinite);
        var sum = 0.0;
        var total = 0.0;
        foreach (var (day, level) in daily.Index().Where(day => double.IsFinite(day.Item)))
        {
            var weight = Math.Pow(0.5, (newest - day) / LevelHalfLifeDays);
            sum += weight * (level + (growth * (daily.Length - day) / ClockDays.DaysPerYear));
            total += weight;
        }

        return sum / total;
    }

    private readonly record struct YearlyChange(double Size, double Weight);
}
