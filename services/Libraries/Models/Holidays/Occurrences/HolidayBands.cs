using Forecasting.Series.Forecasts;

namespace Forecasting.Models.Holidays.Occurrences;

/// <summary>
/// Quantiles of a holiday's peak. Past errors are too few to give a shape, so they give only the scale of a
/// heavy-tailed one.
/// </summary>
internal static class HolidayBands
{
    private const double AssumedError = 0.1;

    /// <summary>
    /// What each later error leaves of an error's weight. Early ones come from fits on few occurrences, and overstate
    /// today's.
    /// </summary>
    private const double Fading = 0.93;

    /// <summary>
    /// The mean size of errors given as shares of the load, oldest first. An assumed one goes before them, so that a
    /// lucky few cannot shut the bands.
    /// </summary>
    public static double TypicalError(IEnumerable<double> shares)
    {
        var (sum, weight) = shares
            .Where(double.IsFinite)
            .Aggregate((Sum: AssumedError, Weight: 1.0), (mean, share) =>
                ((Fading * mean.Sum) + Math.Abs(share), (Fading * mean.Weight) + 1)
            );
        return sum / weight;
    }

    public static double[] Quantiles(double load, double meanAbsoluteError, QuantileLevels levels) =>
        Quantiles(load, meanAbsoluteError, meanAbsoluteError, levels);

    /// <summary>Quantiles with a scale of their own on each side of the load.</summary>
    public static double[] Quantiles(double load, double below, double above, QuantileLevels levels) =>
        [.. levels.Values.Select(level => load + ((level < 0.5 ? below : above) * Score(level))).Order()];

    /// <summary>
    /// The quantile of Student's t with four degrees of freedom, whose mean absolute value is exactly 1.
    /// </summary>
    public static double Score(double level)
    {
        var root = Math.Sqrt(4 * level * (1 - level));
        return Math.Sign(level - 0.5)
            * 2
            * Math.Sqrt(Math.Max(0, (Math.Cos(Math.Acos(Math.Min(1, root)) / 3) / root) - 1));
    }
}
