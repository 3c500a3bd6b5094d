using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Series.Data;
using MathNet.Numerics.Statistics;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Auto.Adjustments;

/// <summary>
/// Carries the response to heat and cold on past the temperatures seen, at the slope that it has in the most extreme of
/// them. The networks would level off there.
/// </summary>
internal static class ExtremeResponse
{
    /// <summary>The share of the hours, at each end, that a slope is measured on.</summary>
    private const double TailShare = 0.15;

    /// <summary>Air conditioning spreads, so only the last years give the slope.</summary>
    private const int RecentHours = 3 * 365 * HoursPerDay;

    /// <summary>The least correlation of load and temperature, in those hours, that counts as a response.</summary>
    private const double LeastCorrelation = 0.3;

    /// <summary>Sets the range and the slopes of a history that has a temperature.</summary>
    public static void Fit(HourlyWindow history, SavedAutoAdjustments saved)
    {
        var load = history.Load.ToArray();
        var celsius = history.Input(InputNames.Temperature).ToArray();
        saved.LeastCelsius = celsius.Where(double.IsFinite).Min() - SavedTrainingRange.ToleranceCelsius;
        saved.MostCelsius = celsius.Where(double.IsFinite).Max() + SavedTrainingRange.ToleranceCelsius;

        var known = Enumerable.Range(0, load.Length).Where(t => double.IsFinite(load[t] + celsius[t]));
        var coldestFirst = known.TakeLast(RecentHours).OrderBy(t => celsius[t]).ToList();
        var tail = (int)(TailShare * coldestFirst.Count);
        saved.ColdSlope = Math.Max(0, -Slope(coldestFirst.Take(tail)));
        saved.HeatSlope = Math.Max(0, Slope(coldestFirst.TakeLast(tail)));

        // Each hour is compared with others of its clock hour and kind of day.
        double Slope(IEnumerable<int> hours)
        {
            var groups = hours.GroupBy(t => (history.Hour(t), history.Calendar.IsWorkingDay(history.Date(t)))).ToList();
            double[] degrees = [.. groups.SelectMany(group => Centred(group, celsius))];
            double[] loads = [.. groups.SelectMany(group => Centred(group, load))];
            var isResponse = Math.Abs(Correlation.Pearson(degrees, loads)) >= LeastCorrelation;
            return isResponse ? degrees.Covariance(loads) / degrees.Variance() : 0;
        }
    }

    /// <summary>
    /// The load that some degrees past the record add: above it if positive, and below it if negative.
    /// </summary>
    public static double LoadOf(double degrees, SavedAutoAdjustments saved) =>
        degrees > 0 ? degrees * saved.HeatSlope : -degrees * saved.ColdSlope;

    /// <summary>
    /// Holds a window's temperatures within the record, and takes what the excess added out of its load. Gives each
    /// hour's excess, or none if no hour has any.
    /// </summary>
    public static double[] Remove(HourlyWindow window, SavedAutoAdjustments saved)
    {
        var celsius = window.Input(InputNames.Temperature);
        var least = saved.ColdSlope > 0 ? saved.LeastCelsius : double.NegativeInfinity;
        var most = saved.HeatSlope > 0 ? saved.MostCelsius : double.PositiveInfinity;
        double[]? degrees = null;
        for (var t = 0; t < celsius.Length; t++)
        {
            if (celsius[t] < least || celsius[t] > most)
            {
                degrees ??= new double[celsius.Length];
                degrees[t] = celsius[t] - Math.Clamp(celsius[t], least, most);
                celsius[t] -= degrees[t];
                window.Load[t] -= LoadOf(degrees[t], saved);
            }
        }

        return degrees ?? [];
    }

    private static IEnumerable<double> Centred(IEnumerable<int> hours, double[] column)
    {
        var mean = hours.Average(t => column[t]);
        return hours.Select(t => column[t] - mean);
    }
}
