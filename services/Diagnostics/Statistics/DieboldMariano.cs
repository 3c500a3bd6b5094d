using Forecasting.Series.Forecasts;
using MathNet.Numerics.Distributions;

namespace Forecasting.Diagnostics.Statistics;

/// <summary>Whether two forecasts differ in accuracy (Diebold and Mariano, 1995), from the differences of their losses.</summary>
internal static class DieboldMariano
{
    private const int FewestValues = 4;

    /// <param name="differences">One method's loss less the other's, in time order.</param>
    /// <param name="lags">The autocovariances allowed for, with Bartlett's weights. By default the cube root of the count.</param>
    public static TestResult? Test(double[] differences, int? lags)
    {
        var n = differences.Length;
        if (n < FewestValues)
        {
            return null;
        }

        var (mean, reach) = (differences.Average(), Math.Min(lags ?? (int)Math.Cbrt(n), n - 1));
        var variance = Enumerable
            .Range(0, reach + 1)
            .Sum(lag =>
                (lag == 0 ? 1 : 2 * (1 - (lag / (reach + 1.0))))
                * Enumerable.Range(lag, n - lag).Sum(t => (differences[t] - mean) * (differences[t - lag] - mean))
                / n
            );
        if (variance <= 0)
        {
            return null;
        }

        // Student's t, as Harvey, Leybourne and Newbold (1997) advise for short samples.
        var statistic = mean / Math.Sqrt(variance / n);
        var p = 2 * StudentT.CDF(0, 1, n - 1, -Math.Abs(statistic));
        var conclusion =
            p >= 0.05
                ? "The difference in accuracy could be chance."
                : $"It is {(mean > 0 ? "less" : "more")} accurate than the other, by more than chance explains.";
        return new("Diebold-Mariano", statistic, p, conclusion);
    }
}
