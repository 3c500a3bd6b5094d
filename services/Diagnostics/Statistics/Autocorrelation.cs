using Forecasting.Series.Forecasts;
using MathNet.Numerics;

namespace Forecasting.Diagnostics.Statistics;

/// <summary>The correlation of a series with its own earlier values.</summary>
internal static class Autocorrelation
{
    /// <summary>The autocorrelations from lag 1 on; none for even values.</summary>
    public static double[] Acf(double[] values, int? lags = null)
    {
        if (!Sample.Varies(values, 3))
        {
            return [];
        }

        var centred = Sample.Centre(values);
        var total = Sample.LaggedProduct(centred, 0);
        return
        [
            .. Enumerable
                .Range(1, Math.Min(lags ?? DefaultLags(values), values.Length - 1))
                .Select(lag => Sample.LaggedProduct(centred, lag) / total),
        ];
    }

    /// <summary>The partial autocorrelations, by the Durbin-Levinson recursion.</summary>
    public static double[] Pacf(double[] acf)
    {
        var pacf = new double[acf.Length];
        double[] weights = [];
        double unexplained = 1;
        for (var k = 0; k < acf.Length && unexplained > Sample.Rounding; k++)
        {
            var before = weights;
            var lag = k;
            var explained = before.Select((weight, j) => weight * acf[lag - 1 - j]).Sum();
            var partial = (acf[k] - explained) / unexplained;
            pacf[k] = partial;
            weights = [.. before.Select((weight, j) => weight - (partial * before[lag - 1 - j])), partial];
            unexplained *= 1 - (partial * partial);
        }

        return pacf;
    }

    public static TestResult? LjungBox(double[] values, int? lags = null, int fittedParameters = 0)
    {
        var acf = Acf(values, lags ?? Math.Max(DefaultLags(values), fittedParameters + 3));
        if (acf.Length <= fittedParameters)
        {
            return null;
        }

        double n = values.Length;
        var q = n * (n + 2) * acf.Select((r, index) => r * r / (n - index - 1)).Sum();
        var p = SpecialFunctions.GammaUpperRegularized((acf.Length - fittedParameters) / 2.0, q / 2);
        return new(
            "Ljung-Box",
            q,
            p,
            p < Sample.Significance
                ? $"The values are correlated over {acf.Length} lags: "
                    + "there is a pattern left that a model could use."
                : $"No correlation shows over {acf.Length} lags: the values pass for noise."
        );
    }

    private static int DefaultLags(double[] values) => Math.Clamp(values.Length / 5, 1, 10);
}
