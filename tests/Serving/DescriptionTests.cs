using Forecasting.Hosting.Contracts;
using Forecasting.Series.Problems;
using Forecasting.Testing;
using Forecasting.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace Forecasting.Serving.Tests;

public sealed class DescriptionTests : StoreTests
{
    [Fact]
    public async Task An_update_changes_only_the_fields_that_its_mask_names()
    {
        await using var services = await EmptyAsync("SQLite");
        var expected = (Town.Info with { Unit = "MW", WeatherErrorCelsius = 2 }).ToContract(Resolution.Hour);
        await services.Serving.CreateSeriesAsync(new() { Series = expected });
        var season = new CalendarSeason
        {
            Name = "Harvest",
            FirstDate = "2025-09-01",
            LastDate = "2025-09-20",
        };

        expected.Unit = "kW";
        Assert.Equal(
            expected,
            await UpdateAsync(
                new()
                {
                    Id = Id,
                    Unit = "kW",
                    WeatherErrorCelsius = 5,
                },
                "unit"
            )
        );
        expected.Calendar.Seasons.Add(season);
        Assert.Equal(
            expected,
            await UpdateAsync(
                new()
                {
                    Id = Id,
                    Calendar = new() { Seasons = { season } },
                },
                "calendar.seasons"
            )
        );
        expected.Calendar.HolidayCodes.Clear();
        expected.WeatherErrorCelsius = 0;
        Assert.Equal(expected, await UpdateAsync(new() { Id = Id }, "calendar.holiday_codes,weather_error_celsius"));
        Assert.Equal(
            (StatusCode.InvalidArgument, Codes.InvalidUpdateMask),
            await Deployment.RefusalAsync(() => UpdateAsync(new() { Id = Id }, "units"))
        );

        async Task<V1.Series> UpdateAsync(V1.Series series, string mask)
        {
            var request = new UpdateSeriesRequest { Series = series, UpdateMask = FieldMask.FromString(mask) };
            return (await services.Serving.UpdateSeriesAsync(request)).Stored.Series;
        }
    }

    [Fact]
    public async Task A_served_forecast_says_when_it_knows_no_holidays()
    {
        await using var services = await ServingAsync("SQLite");
        Assert.DoesNotContain((await services.CurrentAsync(Id)).Findings, finding =>
            finding.Code == Codes.CalendarMissing
        );

        await services.Serving.UpdateSeriesAsync(
            new()
            {
                Series = new() { Id = Id },
                UpdateMask = FieldMask.FromString("calendar"),
            }
        );

        Assert.Contains((await services.CurrentAsync(Id)).Findings, finding => finding.Code == Codes.CalendarMissing);
    }

    [Theory]
    [InlineData(-0.5, false)]
    [InlineData(0.5, true)]
    public async Task The_day_ahead_of_a_feed_that_lags_across_midnight_is_said_to_be_today(
        double hoursPastMidnight,
        bool isWarned
    )
    {
        var midnight = Town.TimeAt(Known);
        await using var services = await Deployment.StartAsync(
            midnight + NodaTime.Duration.FromHours(hoursPastMidnight)
        );
        await services.UploadAsync(Town, Known - 1);
        var horizon = new Horizon { DayAhead = true };
        var plan = new BacktestPlan { Horizon = horizon, Methods = { new MethodChoice { Name = "seasonal-naive" } } };

        var served = await services.Serving.GetHourlyForecastAsync(new() { SeriesId = Id, Horizon = horizon });
        var once = await services.Client.BacktestAsync(new() { SeriesIds = { Id }, Plan = plan });

        Assert.Equal(midnight, served.Forecast.Hours[0].StartTime.ToInstant());
        Assert.All([served.Forecast.Findings, once.Findings], findings =>
            Assert.Equal(isWarned, findings.Any(finding => finding.Code == Codes.DayAheadPassed))
        );
    }
}
