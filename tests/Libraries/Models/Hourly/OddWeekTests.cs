using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Models.Tests.Hourly;

/// <summary>The town's noise is 1%, so an error under 3 or 4% means that the event has been understood.</summary>
public sealed class OddWeekTests
{
    private static readonly LocalDate s_origin = new(2023, 9, 20);

    [Theory]
    [InlineData(1.4, 5, 0, "auto")]
    [InlineData(0.6, 3, 14, "auto")]
    [InlineData(1.15, 4, 9, "auto")]
    [InlineData(3, 12, 0, "auto")]
    [InlineData(0.75, 5, 0, "seasonal-naive")]
    public void A_lasting_step_is_named_and_followed(double ratio, int daysAgo, int hour, string method)
    {
        var step = s_origin.PlusDays(-daysAgo).At(new(hour, 0));
        var town = Town.InRome with { Change = (time, load) => time >= step ? ratio * load : load };

        HourlyForecast[] forecasts =
        [
            town.Forecast(s_origin, days: 7, method),
            town.Served(s_origin.PlusDays(-20), origins: 21, days: 7, method)[^1],
        ];

        Assert.All(forecasts, forecast =>
        {
            Assert.InRange(town.Error(forecast), 0, 3);
            var shift = Assert.Single(forecast.Findings, finding => finding.Code == Codes.LevelShift);
            Assert.Equal(step, shift.Start!.Value.InZone(town.Info.Zone).LocalDateTime);
        });
    }

    [Theory]
    [InlineData(14, 0.35, 1)]
    [InlineData(14, 0, 0)]
    [InlineData(10, 1.5, 2)]
    [InlineData(50, 0.35, 1)]
    public void The_days_after_an_abnormal_period_are_ordinary(int length, double ratio, int daysBack)
    {
        var end = s_origin.PlusDays(-daysBack);
        var period = new DateInterval(end.PlusDays(-length), end.PlusDays(-1));
        var zone = Town.InRome.Info.Zone;
        var town = Town.InRome with
        {
            Info = Town.InRome.Info with { Abnormal = [new(zone.StartOf(period.Start), zone.StartOf(end))] },
            Change = (time, load) => period.Contains(time.Date) ? ratio * load : load,
        };

        Assert.InRange(town.Error(town.Forecast(s_origin, days: 3)), 0, 3);
        Assert.InRange(town.Error(town.Served(period.Start, length + daysBack + 1, days: 3)[^1]), 0, 3);
    }

    [Fact]
    public void Ramadans_shape_comes_and_goes_with_it_and_is_no_slip_of_the_clock()
    {
        // The dates that Saudi Arabia announced.
        DateInterval[] ramadans =
        [
            new(new(2022, 4, 2), new(2022, 5, 1)),
            new(new(2023, 3, 23), new(2023, 4, 20)),
            new(new(2024, 3, 11), new(2024, 4, 9)),
        ];
        var info = new SeriesInfo("town")
        {
            Zone = Zones.Parse("Asia/Kuwait"),
            Calendar = new() { Codes = ["KW"] },
        };
        var town = new Town(info, new(2022, 3, 1)) { Change = (time, load) => ThreeHoursLater(ramadans, time, load) };

        var served = town.Served(ramadans[^1].Start, origins: 40);

        Assert.All([.. served[..3], .. served[^5..]], forecast => Assert.InRange(town.Error(forecast), 0, 3));
        var history = town.Until(new(2024, 6, 1));
        Assert.Empty(Screener.Screen(history).Findings);
        Assert.DoesNotContain(
            Screener.Screen(history with { Info = info with { Calendar = new() } }).Findings,
            finding => finding.Code == Codes.ClockSlip
        );
    }

    [Fact]
    public void A_season_of_the_callers_own_is_anticipated_and_explained()
    {
        DateInterval[] harvests = [new(new(2023, 6, 5), new(2023, 6, 25)), new(s_origin, s_origin.PlusDays(20))];
        var calendar = Town.InRome.Info.Calendar with
        {
            Seasons = [.. harvests.Select(days => new CalendarSeason("Harvest", days))],
        };
        var town = Town.InRome with
        {
            Info = Town.InRome.Info with { Calendar = calendar },
            Change = (time, load) => ThreeHoursLater(harvests, time, load),
        };

        var forecast = town.Forecast(s_origin, days: 3);

        Assert.InRange(town.Error(forecast), 0, 3);
        var sums = forecast.Explanations!.Select(part => part.Level + part.Calendar + part.Weather + part.RecentErrors);
        Assert.Equal(forecast.Load, sums, (load, sum) => Math.Abs(load - sum) < 1e-6);
    }

    [Fact]
    public void A_day_between_days_off_is_anticipated()
    {
        // The Fridays after Thursday holidays, and the Mondays before Tuesday ones.
        LocalDate[] bridges =
        [
            new(2022, 1, 7),
            new(2022, 6, 3),
            new(2022, 10, 31),
            new(2022, 12, 9),
            new(2023, 4, 24),
            new(2023, 8, 14),
        ];
        var town = Town.InRome with
        {
            First = new(2021, 12, 1),
            Change = (time, load) => bridges.Contains(time.Date) ? 0.8 * load : load,
        };

        Assert.InRange(town.Error(town.Forecast(bridges[^1], days: 1)), 0, 3);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("seasonal-naive")]
    [InlineData("vanilla")]
    public void Only_load_that_has_been_negative_is_forecast_to_be(string method)
    {
        var works = Town.InRome with
        {
            Change = (time, load) => time.Hour is >= 6 and < 18 ? 4 * load : 0,
            Celsius = Mild,
        };
        var exporter = works with { Change = (_, load) => load - 90 };

        var forecast = works.Forecast(s_origin, days: 4, method);

        Assert.Equal(0, forecast.Load.Concat(forecast.Quantiles).Min());
        Assert.InRange(exporter.Forecast(s_origin, days: 4, method).Quantiles.Min(), -60, -5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void The_response_to_weather_goes_on_past_the_record_with_wider_bands(int direction)
    {
        var mild = Town.InRome with { Celsius = Mild };
        var extreme = mild with { Celsius = time => Mild(time) + (time.Date >= s_origin ? direction * 20 : 0) };
        extreme = extreme with { Change = (time, load) => load + (3 * Math.Abs(extreme.Celsius!(time) - 18)) };
        mild = mild with { Change = (time, load) => load + (3 * Math.Abs(Mild(time) - 18)) };

        var forecast = extreme.Forecast(s_origin, days: 3);
        var usual = mild.Forecast(s_origin, days: 3);

        // The days lie up to 20 °C past the record, which adds up to a third to their load.
        Assert.InRange(extreme.Error(forecast), 0, 6);
        Assert.Equal(
            (true, false),
            (Town.Says(forecast, Codes.WeatherExtreme), Town.Says(usual, Codes.WeatherExtreme))
        );
        Assert.InRange(Width(forecast) / Width(usual), 2, 20);
    }

    [Theory]
    [InlineData(14, false)]
    [InlineData(15, true)]
    public void A_horizon_past_what_was_calibrated_is_warned_of(int days, bool isWarned) =>
        Assert.Equal(
            isWarned,
            Town.Says(Town.InRome.Forecast(new(2023, 10, 20), days, "seasonal-naive"), Codes.HorizonUncalibrated)
        );

    [Theory]
    [InlineData(ForecastTask.Hourly, "seasonal-naive", "cloud, temperature")]
    [InlineData(ForecastTask.Hourly, "vanilla", "cloud")]
    [InlineData(ForecastTask.Holidays, "last-year", "cloud, temperature")]
    [InlineData(ForecastTask.Hourly, "auto", null)]
    [InlineData(ForecastTask.Holidays, "auto", null)]
    public void An_input_that_a_method_does_not_use_is_named(ForecastTask task, string method, string? unused)
    {
        var history = (Town.InRome with { Celsius = Mild }).Until(s_origin);
        history = Testing.SeriesEdits.With(history, "cloud", history.Load.Select((_, t) => Math.Sin(t)));

        var findings = Runs.Run(task, method, history, new BacktestPlan()).Report.Findings;

        var message = findings.SingleOrDefault(finding => finding.Code == Codes.InputUnused)?.Message;
        Assert.Equal(
            unused is null ? null : $"The method {method} does not use {unused}, so the forecast is the same without.",
            message
        );
    }

    private static double Width(HourlyForecast forecast) =>
        forecast.Quantiles.Chunk(3).Average(hour => hour[2] - hour[0]);

    /// <summary>From 6 to 30 °C, by the hour and in spells of some days.</summary>
    private static double Mild(LocalDateTime time)
    {
        var days = time.DayOfYear + (time.Hour / 24.0);
        return 18
            + (4 * Math.Cos((time.Hour - 15) * Math.PI / 12))
            + (5 * Math.Sin(days / 1.7))
            + (3 * Math.Sin(days / 0.7));
    }

    private static double ThreeHoursLater(DateInterval[] seasons, LocalDateTime time, double load) =>
        seasons.Any(days => days.Contains(time.Date))
            ? load * Town.Shape((time.Hour + 21) % 24) / Town.Shape(time.Hour)
            : load;
}
