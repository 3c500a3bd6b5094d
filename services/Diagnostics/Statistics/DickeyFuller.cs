using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Forecasting.Diagnostics.Statistics;

/// <summary>
/// The augmented Dickey-Fuller test with one lagged difference. The polynomials are MacKinnon's, constant term first.
/// </summary>
/// <param name="HasTrend">Whether the regression holds a trend besides its constant.</param>
/// <param name="Critical">The 5% critical value, in one over the rows.</param>
/// <param name="LowTail">The normal quantile of the p-value, in the statistic, up to the knee.</param>
/// <param name="HighTail">The same, beyond it.</param>
/// <param name="Span">Where those two polynomials hold.</param>
internal sealed record DickeyFuller(
    bool HasTrend,
    double[] Critical,
    double[] LowTail,
    double[] HighTail,
    (double Least, double Knee, double Most) Span
)
{
    public static DickeyFuller Constant { get; } =
        new(
            false,
            [-2.86154, -2.8903, -4.234, -40.04],
            [2.1659, 1.4412, 0.038269],
            [1.7339, 0.93202, -0.12745, -0.010368],
            (-18.83, -1.61, 2.74)
        );

    public static DickeyFuller Trend { get; } =
        new(
            true,
            [-3.41049, -4.3904, -9.036, -45.374],
            [3.2512, 1.6047, 0.049588],
            [2.5261, 0.61654, -0.37956, -0.060285],
            (-16.18, -2.89, 0.7)
        );

    public double CriticalValue(int count) => Polynomial.Evaluate(1.0 / (count - 2), Critical);

    public TestResult? Test(double[] values)
    {
        if (!Sample.Varies(values, 8))
        {
            return null;
        }

        // By Frisch and Waugh, the level's t ratio is that of a simple regression once the other columns are taken out
        // of both sides.
        var changes = Years.Difference(values);
        var rows = changes.Length - 1;
        double[][] others = HasTrend
            ? [Sample.Ones(rows), Sample.Time(rows), changes[..^1]]
            : [Sample.Ones(rows), changes[..^1]];
        var y = Sample.Residuals(changes[1..], others);
        var x = Sample.Residuals(values[1..^1], others);
        var left = Sample.Residuals(y, [x]);
        if (!Sample.Varies(x, 1) || !Sample.Varies(left, 1))
        {
            return null;
        }

        var variance = Sample.LaggedProduct(left, 0) / (rows - others.Length - 1);
        var t = x.Zip(y, (a, b) => a * b).Sum() / Math.Sqrt(variance * Sample.LaggedProduct(x, 0));
        var p = Normal.CDF(
            0,
            1,
            Polynomial.Evaluate(Math.Clamp(t, Span.Least, Span.Most), t <= Span.Knee ? LowTail : HighTail)
        );
        var anchor = HasTrend ? "a straight trend" : "a fixed level";
        var critical = CriticalValue(values.Length);
        return new(
            HasTrend ? "ADF with trend" : "ADF",
            t,
            p,
            t < critical
                ? $"The series returns to {anchor} after a shock (the statistic is below {critical:F2})."
                : $"Nothing shows that the series returns to {anchor} (the statistic is not below {critical:F2}), "
                    + "so take its shocks as lasting."
        );
    }
}
