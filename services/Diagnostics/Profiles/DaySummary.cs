using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Diagnostics.Profiles;

/// <summary>A local day that has nearly all its load. In a series of daily peaks, the mean is the peak.</summary>
/// <param name="Date">The day.</param>
/// <param name="Mean">Its mean load.</param>
/// <param name="Peak">Its highest load.</param>
/// <param name="Celsius">Its mean temperature, or NaN.</param>
internal readonly record struct DaySummary(LocalDate Date, double Mean, double Peak, double Celsius)
{
    /// <summary>A day's mean needs most of its hours, or the missing part of the day would bias it.</summary>
    private static readonly Duration s_leastCovered = Duration.FromHours(20);

    public static List<DaySummary> Of(LoadSeries series)
    {
        var known = Enumerable.Range(0, series.Count).Where(step => !double.IsNaN(series.Load[step]));
        if (series is DailySeries daily)
        {
            return
            [
                .. known.Select(day => new DaySummary(
                    daily.DateAt(day),
                    daily.Load[day],
                    daily.Load[day],
                    daily.TemperatureCelsius[day]
                )),
            ];
        }

        var hourly = (HourlySeries)series;
        var fewestSteps = hourly.Step.Ceiling(s_leastCovered);
        var celsius = series.Inputs.GetValueOrDefault(InputNames.Temperature);
        var days = known.GroupBy(step => series.Info.Zone.DateOf(hourly.TimeAt(step)));
        return [.. days.Where(day => day.Count() >= fewestSteps).Select(Summarize)];

        DaySummary Summarize(IGrouping<LocalDate, int> day)
        {
            var loads = day.Select(step => series.Load[step]);
            var temperatures = day.Select(step => celsius?[step] ?? double.NaN).Where(double.IsFinite).ToList();
            var meanCelsius = temperatures.Count >= fewestSteps ? temperatures.Average() : double.NaN;
            return new(day.Key, loads.Average(), loads.Max(), meanCelsius);
        }
    }
}
