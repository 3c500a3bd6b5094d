using Forecasting.Examples;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Models.Tests.Hourly;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using MathNet.Numerics.Distributions;
using NodaTime;

namespace Forecasting.Models.Tests.Holidays;

/// <summary>The holiday <c>auto</c> on synthetic daily peaks.</summary>
public sealed class HolidayAutoTests
{
    private static readonly DailySeries Days = SyntheticLoad.Hours(new(2020, 1, 1), days: 1826).ToDays();
    private static readonly BacktestPlan LastYear = new() { First = new(2024, 1, 1), Rolling = new() };

    [Fact]
    public void It_beats_last_years_peak() => Assert.InRange(Error("auto", Days), 0, 0.7 * Error("last-year", Days));

    [Fact]
    public void A_holiday_never_seen_borrows_from_the_others()
    {
        var date = new LocalDate(2024, 10, 14);
        var renamed = Days with
        {
            Info = Days.Info with
            {
                Calendar = new()
                {
                    Holidays =
                    [
                        .. new WorkCalendar(Days.Info.Calendar).Between(Days.FirstDate, date.PlusDays(-1)),
                        new(date, "Jubilee"),
                    ],
                },
            },
        };

        var forecast = (HolidayForecast)
            Runs.Run(ForecastTask.Holidays, "auto", renamed, new() { Origin = Days.Info.Zone.StartOf(date) })
                .Forecasts[0]
                .Forecast;

        Assert.Equal(1, forecast.Peaks[0].Load / Days.Load[Days.IndexOf(date)], 0.05);
        Assert.Contains(forecast.Findings, finding => finding.Code == "HOLIDAY_UNSEEN");
    }

    [Fact]
    public void A_holiday_months_ahead_is_near_the_mark_and_says_what_was_assumed()
    {
        var christmas = new LocalDate(2024, 12, 25);
        var seen = Days.IndexOf(new(2024, 7, 10));
        var summer = Days with { Load = Days.Load[..seen], TemperatureCelsius = Days.TemperatureCelsius[..seen] };

        var forecast = (HolidayForecast)
            Runs.Run(ForecastTask.Holidays, "auto", summer, new() { First = christmas, Last = christmas })
                .Forecasts[0]
                .Forecast;

        Assert.Equal(1, forecast.Peaks[0].Load / Days.Load[Days.IndexOf(christmas)], 0.12);
        Assert.Equal(["DAYS_ASSUMED", "WEATHER_MISSING"], forecast.Findings.Select(finding => finding.Code));
    }

    // The mean of 1000 + 20 |T - 15| for a normal T of mean 15 and deviation 6 is 1000 + 120 √(2/π).
    [Fact]
    public void Unknown_weather_adds_the_mean_of_its_effects_and_not_the_effect_of_its_mean()
    {
        var celsius = Normal.Samples(new Random(1), 15, 6).Take(Days.Count).ToArray();
        var days = Days with
        {
            Load = [.. celsius.Select(degrees => 1000 + (20 * Math.Abs(degrees - 15)))],
            TemperatureCelsius = celsius,
        };

        var forecast = (HolidayForecast)
            Runs.Run(ForecastTask.Holidays, "auto", days, new() { First = new(2025, 7, 1), Last = new(2025, 7, 1) })
                .Forecasts[0]
                .Forecast;

        Assert.Equal(1095.7, forecast.Peaks[0].Load, 25.0);
    }

    private static double Error(string method, DailySeries days) =>
        Runs.Run(ForecastTask.Holidays, method, days, LastYear)
            .Forecasts.Select(issue => ((HolidayForecast)issue.Forecast).Peaks[0])
            .Average(peak => Math.Abs((peak.Load / days.Load[days.IndexOf(peak.Holiday.Date)]) - 1));
}
