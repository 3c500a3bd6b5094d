using Forecasting.Examples;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Testing;
using Forecasting.V1;
using NodaTime;

namespace Forecasting.Serving.Tests;

public sealed class MeterTests : StoreTests
{
    private static readonly HourlySeries s_longer = SyntheticLoad.Hours(new(2025, 3, 17), days: 90);

    [Fact]
    public async Task A_change_of_unit_gives_the_backtests_numbers_in_the_new_unit_across_a_restart()
    {
        const int Hours = 15 * 24;
        var series = Town.WithLoad((time, load) => time >= Town.TimeAt(Known) ? load / 1000 : load);
        await using var services = await ServingAsync("SQLite", "auto");

        await services.FeedAsync(series, Known, Hours - 1);
        await services.RestartAsync();
        var forecast = (await services.FeedAsync(series, Known + Hours - 1, 1)).Single();

        Assert.False(forecast.Fallback);
        Assert.Contains(forecast.Findings, finding => finding.Code == Codes.UnitJump);
        Assert.InRange(
            forecast.Hours.Sum(hour => hour.Load) / series.Load.Skip(Known + Hours).Take(24).Sum(),
            0.9,
            1.1
        );
        var plan = new BacktestPlan
        {
            First = "2025-04-28",
            Last = "2025-05-13",
            Horizon = new() { Hours = 24 },
            Rolling = new(),
        };
        var backtest = await services.Client.BacktestAsync(new() { Plan = plan, Data = { series.ToParts() } });
        Assert.Equal(
            Loads(backtest.Forecasts.Single(issued => issued.OriginTime.Equals(forecast.OriginTime))),
            Loads(forecast)
        );
    }

    [Theory]
    [InlineData(5, 0)]
    [InlineData(5, 640)]
    [InlineData(27 * 24, 0)]
    [InlineData(45 * 24, 0)]
    public async Task Staleness_counts_from_the_last_usable_reading(int deadHours, double value)
    {
        var death = s_longer.TimeAt(Known);
        var series = s_longer.WithLoad((time, load) => time >= death ? value : load);
        await using var services = await Deployment.StartAsync(series.TimeAt(Known + deadHours));
        await services.UploadAsync(series, Known + deadHours);

        var forecast = await services.CurrentAsync(Id);

        Assert.Single(forecast.Findings, finding => finding.Code == Codes.StaleData);
        Assert.InRange(forecast.Hours.Min(hour => hour.Load), s_longer.Load.Min(), s_longer.Load.Max());
        Assert.Equal(
            death,
            (await services.Serving.GetSeriesAsync(new() { SeriesId = Id })).Stored.UsableEndTime.ToInstant()
        );
        Assert.Equal(1, await services.GaugeAsync("forecast_stale_series"));
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task An_open_watch_gets_one_notice_when_its_series_goes_stale(string store)
    {
        await using var services = await ServingAsync(store);
        await using var watch = services.Client.WatchForecastsAsync(new() { SeriesIds = { Id } }).GetAsyncEnumerator();
        var fresh = await NextAsync();

        services.Clock.Advance(TimeSpan.FromHours(3.1));
        var notice = await NextAsync();
        await services.RestartAsync();
        services.Clock.Advance(TimeSpan.FromMinutes(10));
        var resumed = await services.FeedAsync(Town, Known, 1);

        Assert.Equal(
            (IssueCause.Stale, true, Codes.StaleData),
            (notice.Cause, notice.Fallback, notice.Findings[^1].Code)
        );
        Assert.Equal(Loads(fresh), Loads(notice));
        Assert.Equal((fresh.Sequence + 2, false), (resumed[0].Sequence, resumed[0].Fallback));

        async Task<Forecast> NextAsync()
        {
            Assert.True(await watch.MoveNextAsync());
            return watch.Current.Forecast;
        }
    }

    [Theory]
    [InlineData(Resolution.Hour, 15, 97, Codes.NotHourly)]
    [InlineData(Resolution.Hour, 30, 2, Codes.NotHourly)]
    [InlineData(Resolution.Day, 60, 72, Codes.NotDaily)]
    public async Task Values_finer_than_a_series_step_are_all_refused(
        Resolution resolution,
        int minutes,
        int count,
        string code
    )
    {
        await using var services = await EmptyAsync("SQLite");
        var readings = Enumerable
            .Range(0, count)
            .Select(i => At(Town.Start + Duration.FromMinutes(i * minutes), 100 + i));

        var receipt = await services.Client.UploadSeriesAsync([
            new() { Series = Town.Info.ToContract(resolution), Readings = { readings } },
        ]);

        Assert.Equal((0, count), (receipt.StoredCount, receipt.RefusedCount));
        Assert.All(receipt.Findings, finding => Assert.Equal(code, finding.Code));
    }

    [Fact]
    public async Task Strays_are_named_and_move_neither_the_origin_nor_the_bands()
    {
        await using var clean = await ServingAsync("SQLite");
        await using var services = await EmptyAsync("SQLite");
        services.Clock.Advance(TimeSpan.FromDays(400));
        var data = Town.Slice(0, Known).ToParts().Single();
        data.Readings.Add([At(NodaConstants.UnixEpoch, 600), At(Town.TimeAt(Known) + Duration.FromDays(300), 600)]);

        var receipt = await services.Client.UploadSeriesAsync([data]);
        var plan = new TrainingPlan
        {
            Method = new() { Name = "seasonal-naive" },
            Promotion = Promotion.Always,
        };
        var trained = await services.Client.TrainAsync(new() { SeriesIds = { Id }, Plan = plan });

        Assert.Equal([Codes.StrayReadings, Codes.StrayReadings], receipt.Findings.Select(finding => finding.Code));
        Assert.Equal(1, receipt.RefusedCount);
        Assert.Contains("1969-12-31", trained.Fits[0].Report.Findings[0].Message, StringComparison.Ordinal);
        Assert.Equal(Loads(await clean.CurrentAsync(Id)), Loads(await services.CurrentAsync(Id)));
    }

    private static Reading At(Instant start, double load) => new() { StartTime = start.ToContract(), Load = load };
}
