using Forecasting.Hosting.Contracts;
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
    private const int FewestHours = 20;

    public static List<DaySummary> Of(LoadSeries series)
    {
        if (series is DailySeries daily)
        {
            return
            [
                .. daily
                    .Load.Index()
                    .Where(day => !double.IsNaN(day.Item))
                    .Select(day => new DaySummary(
                        daily.DateAt(day.Index),
                        day.Item,
                        day.Item,
                        daily.TemperatureCelsius[day.Index]
                    )),
            ];
        }

        var hourly = (HourlySeries)series;
        var celsius = series.Inputs.GetValueOrDefault(InputNames.Temperature);
        return
        [
            .. Enumerable
                .Range(0, series.Count)
                .Where(hour => !double.IsNaN(series.Load[hour]))
                .GroupBy(hour => series.Info.Zone.DateOf(hourly.TimeAt(hour)))
                .Where(day => day.Count() >= FewestHours)
                .Select(day => new DaySummary(
                    day.Key,
                    day.Average(hour => series.Load[hour]),
                    day.Max(hour => series.Load[hour]),
                    day.Select(hour => celsius?[hour] ?? double.NaN).Where(double.IsFinite).ToList()
                        is { Count: >= FewestHours } known
                        ? known.Average()
                        : double.NaN
                )),
        ];
    }
}
