using Forecasting.Series.Forecasts;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Forecasting.Diagnostics.Statistics;

/// <summary>Tests of what prediction intervals assume: that errors are normal, and keep their size.</summary>
internal static class ResidualShape
{
    /// <summary>The statistic is A, before the small-sample factor that the p-value applies.</summary>
    public static TestResult? AndersonDarling(double[] values)
    {
        if (!Sample.Varies(values, 8))
        {
            return null;
        }

        double n = values.Length;
        var deviation = values.StandardDeviation();
        var z = Sample.Centre(values).Select(value => value / deviation).Order().ToArray();
        var statistic = -n - (z.Select((low, i) => ((2 * i) + 1) * (LogCdf(low) + LogCdf(-z[^(i + 1)]))).Sum() / n);
        var a = Math.Min(10, statistic * (1 + (0.75 / n) + (2.25 / (n * n))));
        var p = a switch
        {
            < 0.2 => 1 - Math.Exp(Polynomial.Evaluate(a, -13.436, 101.14, -223.73)),
            < 0.34 => 1 - Math.Exp(Polynomial.Evaluate(a, -8.318, 42.796, -59.938)),
            < 0.6 => Math.Exp(Polynomial.Evaluate(a, 0.9177, -4.279, -1.38)),
            _ => Math.Exp(Polynomial.Evaluate(a, 1.2937, -5.709, 0.0186)),
        };
        return new(
            "Anderson-Darling",
            statistic,
            p,
            p < Sample.Significance
                ? "The values are not normal: look for an odd year, and trust the outer quantiles less."
                : "The values pass for normal, as prediction intervals assume."
        );
    }

    /// <summary>Breusch-Pagan in Koenker's form: n·R² of the squared values on time.</summary>
    public static TestResult? ConstantVariance(double[] values)
    {
        var squares = Sample.Centre(values).Select(value => value * value).ToArray();
        if (!Sample.Varies(values, 5) || !Sample.Varies(Sample.Rescale(squares), 5))
        {
            return null;
        }

        var r = Correlation.Pearson(squares, Sample.Time(values.Length));
        var statistic = values.Length * r * r;
        var p = 2 * Normal.CDF(0, 1, -Math.Sqrt(statistic));
        var conclusion = (p < Sample.Significance, r > 0) switch
        {
            (false, _) => "The spread stays about the same over time.",
            (true, true) => "The spread grows with time, so intervals that assume a constant one are too narrow.",
            (true, false) => "The spread shrinks with time, so intervals that assume a constant one are too wide.",
        };
        return new("Constant variance (Breusch-Pagan)", statistic, p, conclusion);
    }

    private static double LogCdf(double z) => Math.Log(Math.Max(double.Epsilon, Normal.CDF(0, 1, z)));
}
