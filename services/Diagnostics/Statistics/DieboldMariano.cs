using Forecasting.Series.Forecasts;
using MathNet.Numerics.Distributions;

namespace Forecasting.Diagnostics.Statistics;

/// <summary>
/// Whether two forecasts differ in accuracy (Diebold and Mariano, 1995), from the differences of their losses.
/// </summary>
internal static class DieboldMariano
{
    private const int FewestValues = 4;

    /// <param name="differences">One method's loss less the other's, in time order.</param>
    /// <param name="lags">
    /// The autocovariances allowed for, with Bartlett's weights. By default the cube root of the count.
    /// </param>
    public static TestResult? Test(double[] differences, int? lags)
    {
        var n = differences.Length;
        if (n < FewestValues)
        {
            return null;
        }

        var mean = differences.Average();
        var centred = Sample.Centre(differences);
        var bandwidth = Math.Min(lags ?? (int)Math.Cbrt(n), n - 1);
        var variance = Sample.LaggedProduct(centred, 0) / n;
        for (var lag = 1; lag <= bandwidth; lag++)
        {
            variance += 2 * Sample.BartlettWeight(lag, bandwidth) * Sample.LaggedProduct(centred, lag) / n;
        }

        if (variance <= 0)
        {
            return null;
        }

        // Student's t, as Harvey, Leybourne and Newbold (1997) advise for short samples.
        var statistic = mean / Math.Sqrt(variance / n);
        var p = 2 * StudentT.CDF(0, 1, n - 1, -Math.Abs(statistic));
        var conclusion =
            p >= Sample.Significance
                ? "The difference in accuracy could be chance."
                : $"It is {(mean > 0 ? "less" : "more")} accurate than the other, by more than chance explains.";
        return new("Diebold-Mariano", statistic, p, conclusion);
    }
}
