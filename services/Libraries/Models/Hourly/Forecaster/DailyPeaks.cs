using System.Numerics.Tensors;
using Forecasting.Series.Forecasts;
using MathNet.Numerics.Distributions;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>Each day's peak and its likely hour, from a fixed set of error paths laid over the forecast.</summary>
internal static class DailyPeaks
{
    private const int Paths = 128;
    private const int LongestDay = 26;

    /// <summary>The correlation of neighbouring hours' errors.</summary>
    private const double Persistence = 0.93;

    private static readonly double[][] s_paths = Draw();

    /// <summary>Adds the days to a forecast.</summary>
    /// <param name="forecast">The hours.</param>
    /// <param name="window">The window that they came from.</param>
    /// <param name="first">The index in it of the first of them.</param>
    /// <param name="deviations">Each hour's standard error.</param>
    /// <param name="levels">The quantiles wanted.</param>
    public static HourlyForecast Add(
        HourlyForecast forecast,
        HourlyWindow window,
        int first,
        ReadOnlySpan<double> deviations,
        QuantileLevels levels
    )
    {
        var (load, days, probability) = (forecast.Load, new List<DayPeak>(), new double[forecast.Load.Length]);
        Span<double> highest = stackalloc double[Paths];
        Span<double> path = stackalloc double[Paths];
        Span<int> peakHours = stackalloc int[Paths];
        for (int from = 0, to; from < load.Length; from = to)
        {
            highest.Fill(double.NegativeInfinity);
            for (to = from; to < load.Length && window.Day(first + to) == window.Day(first + from); to++)
            {
                TensorPrimitives.Multiply(s_paths[(to - from) % LongestDay], deviations[to], path);
                for (var p = 0; p < Paths; p++)
                {
                    if (path[p] + load[to] > highest[p])
                    {
                        (highest[p], peakHours[p]) = (path[p] + load[to], to);
                    }
                }
            }

            foreach (var hour in peakHours)
            {
                probability[hour] += 1.0 / Paths;
            }

            // The day's peak is at least any one hour's load, so neither can its quantiles be lower than that hour's.
            highest.Sort();
            var peak = from + TensorPrimitives.IndexOfMax(load.AsSpan(from..to));
            var quantiles = new double[levels.Count];
            for (var q = 0; q < quantiles.Length; q++)
            {
                quantiles[q] = Math.Max(highest[(int)(levels[q] * Paths)], forecast.QuantilesAt(peak)[q]);
            }

            days.Add(new(window.Date(first + from), window.TimeAt(first + peak), load[peak], quantiles));
        }

        return forecast with
        {
            Days = days,
            PeakProbability = probability,
        };
    }

    private static double[][] Draw()
    {
        // Each path has its mirror image, so that every hour's errors average exactly zero.
        var (random, paths) = (new Random(0), new double[LongestDay][]);
        for (var hour = 0; hour < LongestDay; hour++)
        {
            paths[hour] = new double[Paths];
            for (var p = 0; p < Paths; p += 2)
            {
                var shock = Normal.Sample(random, 0, 1);
                paths[hour][p] =
                    hour == 0
                        ? shock
                        : (Persistence * paths[hour - 1][p]) + (Math.Sqrt(1 - (Persistence * Persistence)) * shock);
                paths[hour][p + 1] = -paths[hour][p];
            }
        }

        return paths;
    }
}
