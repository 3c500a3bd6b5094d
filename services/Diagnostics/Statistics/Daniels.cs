using Forecasting.Series.Forecasts;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Forecasting.Diagnostics.Statistics;

/// <summary>Daniels' test for a trend: Spearman's correlation with time. The statistic is z = ρ√(n−1).</summary>
internal static class Daniels
{
    public static TestResult? Test(double[] values)
    {
        if (!Sample.Varies(values, 3))
        {
            return null;
        }

        var rho = Correlation.Spearman(values, Sample.Time(values.Length));
        var z = rho * Math.Sqrt(values.Length - 1);
        var p = 2 * Normal.CDF(0, 1, -Math.Abs(z));
        return new(
            "Daniels",
            z,
            p,
            p < Sample.Significance
                ? $"The series {(rho > 0 ? "rises" : "falls")} with time (rank correlation {rho:F2}), "
                    + "so a forecast should allow for a trend."
                : $"No trend shows (rank correlation {rho:F2}), so extrapolating one is hard to defend."
        );
    }
}
