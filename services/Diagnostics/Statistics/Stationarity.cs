using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using MathNet.Numerics;

namespace Forecasting.Diagnostics.Statistics;

/// <summary>The KPSS test of a stationary level, and the differencing order that follows from it.</summary>
internal static class Stationarity
{
    /// <summary>The 5% critical value of Kwiatkowski et al. (1992).</summary>
    private const double Critical = 0.463;

    private static readonly string[] s_subjects = ["the series", "its changes", "the changes of its changes"];

    public static TestResult? Kpss(double[] values, int? lags = null, int differences = 0)
    {
        if (!Sample.Varies(values, 3))
        {
            return null;
        }

        var centred = Sample.Centre(values);
        var window = lags ?? (int)(3 * Math.Sqrt(values.Length) / 13);
        var longRun =
            Sample.LaggedProduct(centred, 0)
            + Enumerable
                .Range(1, window)
                .Sum(k => 2 * Sample.BartlettWeight(k, window) * Sample.LaggedProduct(centred, k));
        double partialSum = 0;
        double squares = 0;
        foreach (var value in centred)
        {
            partialSum += value;
            squares += Math.Pow(partialSum, 2);
        }

        var statistic = squares / (values.Length * longRun);
        return new(
            differences == 0 ? "KPSS" : $"KPSS, d = {differences}",
            statistic,
            PValue(statistic),
            statistic > Critical
                ? $"The level of {s_subjects[differences]} wanders or trends, "
                    + "so a model should difference it or fit a trend."
                : $"The level of {s_subjects[differences]} passes for steady, so it needs no further differencing."
        );
    }

    /// <summary>Differences while KPSS rejects, at most twice. The last result states the order.</summary>
    public static (int Order, IReadOnlyList<TestResult> Tests) DifferencingOrder(double[] values)
    {
        var tests = new List<TestResult>();
        var order = 0;
        for (; order < 2 && Kpss(Years.Difference(values, order), differences: order) is { } test; order++)
        {
            tests.Add(test);
            if (test.Statistic <= Critical)
            {
                break;
            }
        }

        return (
            order,
            [.. tests, new("Differencing order", order, null, $"ARIMA should model {s_subjects[order]} (d = {order}).")]
        );
    }

    /// <summary>The statistic tends to the Cramér-von Mises distribution, which is a series in Bessel's K.</summary>
    private static double PValue(double statistic)
    {
        // Further out, the tail is below the series' rounding.
        var x = Math.Clamp(statistic, 0.005, 5);
        double sum = 0;
        double coefficient = 1;
        for (var j = 0; j < 12; j++)
        {
            var z = Math.Pow((4 * j) + 1, 2) / (16 * x);
            sum += z > 50 ? 0 : coefficient * Math.Sqrt((4 * j) + 1) * Math.Exp(-z) * SpecialFunctions.BesselK(0.25, z);
            coefficient *= (j + 0.5) / (j + 1);
        }

        return Math.Clamp(1 - (sum / (Math.PI * Math.Sqrt(x))), 0, 1);
    }
}
