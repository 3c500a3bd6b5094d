using System.Numerics.Tensors;
using Forecasting.Series.Calendars;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using MathNet.Numerics.Distributions;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>Each day's peak and its likely hour, from a fixed set of error paths laid over the forecast.</summary>
internal static class DailyPeaks
{
    private const int Paths = 128;

    /// <summary>A few zones have set their clocks back by two hours at once.</summary>
    private const int LongestDay = NodaConstants.HoursPerDay + 2;

    /// <summary>The correlation of neighbouring hours' errors.</summary>
    private const double Autocorrelation = 0.93;

    /// <summary>For each hour of a day, the standardised error of each path.</summary>
    private static readonly double[][] s_errors = DrawErrors();

    /// <summary>Adds the days to a forecast, with a finding for each of which only a part is forecast.</summary>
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
        var load = forecast.Load;
        var days = new List<DayPeak>();
        var findings = new List<Finding>(forecast.Findings);
        var probability = new double[load.Length];
        Span<double> pathPeaks = stackalloc double[Paths];
        var from = 0;
        while (from < load.Length)
        {
            var to = from + 1;
            while (to < load.Length && window.Day(first + to) == window.Day(first + from))
            {
                to++;
            }

            Simulate(load.AsSpan(from..to), deviations[from..to], pathPeaks, probability.AsSpan(from..to));
            var peak = from + TensorPrimitives.IndexOfMax(load.AsSpan(from..to));
            var quantiles = PeakQuantiles(pathPeaks, forecast.QuantilesAt(peak), levels);
            var date = window.Date(first + from);
            days.Add(new(date, window.TimeAt(first + peak), load[peak], quantiles));

            var covered = new Interval(window.TimeAt(first + from), window.TimeAt(first + to));
            if (IsPartial(date, covered, window.Info.Zone))
            {
                findings.Add(PartialDay(date, covered));
            }

            from = to;
        }

        return forecast with
        {
            Days = days,
            PeakProbability = probability,
            Findings = findings,
        };
    }

    /// <summary>Writes the peak of each path through one day, and each hour's share of those peaks.</summary>
    private static void Simulate(
        ReadOnlySpan<double> load,
        ReadOnlySpan<double> deviations,
        Span<double> pathPeaks,
        Span<double> probability
    )
    {
        Span<double> errors = stackalloc double[Paths];
        Span<int> peakHours = stackalloc int[Paths];
        pathPeaks.Fill(double.NegativeInfinity);
        for (var hour = 0; hour < load.Length; hour++)
        {
            TensorPrimitives.Multiply(s_errors[hour % LongestDay], deviations[hour], errors);
            for (var path = 0; path < Paths; path++)
            {
                var simulated = errors[path] + load[hour];
                if (simulated > pathPeaks[path])
                {
                    pathPeaks[path] = simulated;
                    peakHours[path] = hour;
                }
            }
        }

        foreach (var hour in peakHours)
        {
            probability[hour] += 1.0 / Paths;
        }
    }

    private static double[] PeakQuantiles(
        Span<double> pathPeaks,
        ReadOnlySpan<double> ofPeakHour,
        QuantileLevels levels
    )
    {
        pathPeaks.Sort();
        var quantiles = new double[levels.Count];
        for (var q = 0; q < quantiles.Length; q++)
        {
            // The day's peak is at least any one hour's load, so neither can its quantiles be lower than that hour's.
            quantiles[q] = Math.Max(pathPeaks[(int)(levels[q] * Paths)], ofPeakHour[q]);
        }

        return quantiles;
    }

    private static bool IsPartial(LocalDate date, Interval covered, DateTimeZone zone) =>
        (int)covered.Duration.TotalHours < (int)zone.DayOf(date).Duration.TotalHours;

    private static Finding PartialDay(LocalDate date, Interval covered)
    {
        var message =
            $"Only {covered.Duration.TotalHours} h of {date.Iso()} are forecast, so its peak and peak probabilities "
            + "are of those. For whole days, set `day_ahead`, or `origin_time` at midnight.";
        return Finding.Info(Codes.PartialDay, message) with { Start = covered.Start, End = covered.End };
    }

    /// <remarks>Each path has its mirror image, so that every hour's errors average exactly zero.</remarks>
    private static double[][] DrawErrors()
    {
        var random = new Random(0);
        var shockSize = Math.Sqrt(1 - (Autocorrelation * Autocorrelation));
        var errors = new double[LongestDay][];
        for (var hour = 0; hour < LongestDay; hour++)
        {
            errors[hour] = new double[Paths];
            for (var path = 0; path < Paths; path += 2)
            {
                var shock = Normal.Sample(random, 0, 1);
                var error = hour == 0 ? shock : (Autocorrelation * errors[hour - 1][path]) + (shockSize * shock);
                errors[hour][path] = error;
                errors[hour][path + 1] = -error;
            }
        }

        return errors;
    }
}
