using Forecasting.Serving.Watching;
using Forecasting.Storage;
using Forecasting.Testing;
using Forecasting.V1;
using Grpc.Core;
using Npgsql;

namespace Forecasting.Serving.Tests;

public sealed class WatchTests : StoreTests
{
    [Theory]
    [MemberData(nameof(Stores))]
    public async Task A_watch_starts_with_the_current_forecast_and_resumes_after_a_restart_without_a_miss(string store)
    {
        await using var services = await ServingAsync(store);
        var start = await services.Client.WatchForecastsAsync(new() { SeriesIds = { Id } }).FirstAsync();
        var missed = await services.FeedAsync(Town, Known, 130);
        await services.RestartAsync();

        foreach (
            var request in new WatchForecastsRequest[]
            {
                new() { SeriesIds = { Id } },
                new(),
            }
        )
        {
            request.ResumeToken = start.ResumeToken;
            Assert.Equal(
                missed,
                await services
                    .Client.WatchForecastsAsync(request)
                    .Take(130)
                    .Select(response => response.Forecast)
                    .ToListAsync()
            );
        }

        Assert.Equal(IssueCause.Promotion, start.Forecast.Cause);
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task A_quiet_watch_gets_heartbeats_and_a_token_expires_with_the_forecasts(string store)
    {
        await using var services = await ServingAsync(store);
        using var watch = services.Serving.WatchForecasts(new() { SeriesIds = { Id } });
        await watch.ResponseStream.MoveNext();
        var old = watch.ResponseStream.Current.ResumeToken;
        await services.FeedAsync(Town, Known, 2);
        services.Clock.Advance(TimeSpan.FromDays(36));
        await Programs.UntilAsync(
            async () => (await services.Serving.ListIssuedForecastsAsync(new() { SeriesId = Id })).Forecasts.Count == 0,
            "retention has run"
        );
        services.Clock.Advance(TimeSpan.FromMinutes(1));

        var heartbeat = await watch.ResponseStream.ReadAllAsync().FirstAsync(response => response.Forecast is null);

        Assert.NotEmpty(heartbeat.ResumeToken);
        Assert.Equal(
            (StatusCode.OutOfRange, "RESUME_TOKEN_EXPIRED"),
            await Deployment.RefusalAsync(async () =>
                await services.Client.WatchForecastsAsync(new() { ResumeToken = old }).FirstAsync()
            )
        );
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task A_watch_that_breaks_among_its_current_forecasts_gets_the_rest_and_all_that_follow(string store)
    {
        await using var services = await ServingAsync(store);
        await services.UploadAsync(Town with { Info = Town.Info with { Id = "other" } }, Known);
        var first = await services.Client.WatchForecastsAsync(new() { SeriesIds = { Id, "other" } }).FirstAsync();
        await services.FeedAsync(Town, Known, 2);

        var resumed = await services
            .Client.WatchForecastsAsync(new() { SeriesIds = { Id, "other" }, ResumeToken = first.ResumeToken })
            .Take(4)
            .ToListAsync();

        Assert.Equal(
            [(Id, 2), ("other", 1), (Id, 3), (Id, 4)],
            resumed
                .Prepend(first)
                .Select(response => (response.Forecast.SeriesId, (int)response.Forecast.Sequence))
                .Distinct()
        );
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task A_series_that_is_created_again_counts_on_and_stale_forecasts_are_labelled_however_they_are_sent(
        string store
    )
    {
        await using var services = await ServingAsync(store);
        await services.Serving.DeleteSeriesAsync(new() { SeriesId = Id });
        await services.UploadAsync(Town, Known);
        await services.TrainAsync(Id, "seasonal-naive");
        services.Clock.Advance(TimeSpan.FromDays(2));

        var watched = (await services.Client.WatchForecastsAsync(new() { SeriesIds = { Id } }).FirstAsync()).Forecast;
        var appended = (await services.Serving.AppendReadingsAsync(Deployment.Hour(Town, Known))).Forecast;

        Assert.Equal((4, 5), (watched.Sequence, appended.Sequence));
        Assert.All([watched, appended], forecast =>
            Assert.Equal((true, "STALE_DATA"), (forecast.Fallback, forecast.Findings[^1].Code))
        );
    }

    [Fact]
    public async Task A_watch_opens_with_a_whole_fleet_and_refuses_a_series_that_issues_nothing()
    {
        await using var services = await EmptyAsync("SQLite");
        string[] ids = [.. Enumerable.Range(0, 120).Select(number => $"feeder-{number}")];
        await Task.WhenAll(
            ids.Select(id =>
                services.UploadAsync(Town.Slice(Known - 24, Known + 48) with { Info = Town.Info with { Id = id } }, 24)
            )
        );
        await services.Serving.CreateSeriesAsync(
            new()
            {
                Series = new() { Id = "peaks", Resolution = Resolution.Year },
            }
        );

        var current = await services
            .Client.WatchForecastsAsync(new() { SeriesIds = { ids } })
            .Take(ids.Length)
            .ToListAsync();

        Assert.Equal(ids.Order(), current.Select(response => response.Forecast.SeriesId).Order());
        Assert.Equal(
            ids.Select(id => id != ids[^1]),
            current.Select(response => LogPosition.Parse(response.ResumeToken).IsOpening)
        );
        Assert.Equal(
            "WRONG_RESOLUTION",
            (
                await Deployment.RefusalAsync(async () =>
                    await services.Client.WatchForecastsAsync(new() { SeriesIds = { "peaks" } }).FirstAsync()
                )
            ).Reason
        );
    }

    [Fact]
    public async Task A_stalled_subscriber_delays_nobody_and_later_gets_everything_in_order()
    {
        // Two weeks of hours make each forecast about 20 KB, so that these overflow the stream's window as well as the
        // inbox.
        await using var services = await ServingAsync(
            "SQLite",
            "seasonal-naive",
            "Serving:SubscriberBuffer=4",
            "Serving:IssuedHours=336"
        );
        using var stalled = services.Serving.WatchForecasts(new() { SeriesIds = { Id } });
        await stalled.ResponseHeadersAsync;
        var brisk = services
            .Client.WatchForecastsAsync(new() { SeriesIds = { Id } })
            .FirstAsync(response => response.Forecast.Sequence == 202)
            .AsTask();

        await services.FeedAsync(Town, Known, 200);
        await brisk;

        var sequences = stalled
            .ResponseStream.ReadAllAsync()
            .Where(response => response.Forecast is not null)
            .Take(201)
            .Select(response => (int)response.Forecast.Sequence);
        Assert.Equal(Enumerable.Range(2, 201), await sequences.ToListAsync());
    }

    [Theory]
    [InlineData("SQLite", "SQLite")]
    [InlineData("SQLite", "PostgreSQL")]
    [InlineData("PostgreSQL", "SQLite")]
    public async Task A_backup_taken_while_serving_restores_under_a_running_server_and_ends_its_watches(
        string from,
        string to
    )
    {
        await using var source = await ServingAsync(from, "auto");
        await using var target = await ServingAsync(to);
        await source.FeedAsync(Town, Known, 30);
        var watching = target.Client.WatchForecastsAsync(new() { SeriesIds = { Id } }).GetAsyncEnumerator();
        await watching.MoveNextAsync();
        var schemas = Cli.Server.StoreCommand.Schemas;
        await using (var archive = File.Create(source.Folder["backup.zip"]))
        {
            await Backup.WriteAsync(schemas, StoreOf(source), archive, source.Folder.Path);
        }

        var refusal = await Assert.ThrowsAsync<Series.Problems.ForecastingException>(() =>
            Backup.RestoreAsync(
                schemas,
                StoreOf(target),
                source.Folder["backup.zip"],
                replace: false,
                target.Folder.Path
            )
        );
        await Backup.RestoreAsync(
            schemas,
            StoreOf(target),
            source.Folder["backup.zip"],
            replace: true,
            target.Folder.Path
        );

        Assert.Equal("STORE_NOT_EMPTY", refusal.Reason);
        Assert.Equal(
            (StatusCode.OutOfRange, "RESUME_TOKEN_EXPIRED"),
            await Deployment.RefusalAsync(async () => await watching.MoveNextAsync())
        );
        Assert.Equal(await source.FeedAsync(Town, Known + 30, 30), await target.FeedAsync(Town, Known + 30, 30));
        Assert.Equal(await source.Trainer.ListOperationsAsync(new()), await target.Trainer.ListOperationsAsync(new()));
        Assert.Equal(2, (await target.TrainAsync(Id, "seasonal-naive")).Version);

        static StoreSettings StoreOf(Deployment services) =>
            new()
            {
                Directory = services.Folder["data"],
                Postgres = services.Settings.GetValueOrDefault("Store:Postgres"),
            };
    }

    [Fact]
    public async Task Replicas_that_start_together_share_readings_and_promotions_in_order_without_notifications()
    {
        var database = await SharedPostgres.DatabaseAsync();
        var replicas = await Task.WhenAll(
            Enumerable
                .Range(0, 2)
                .Select(_ =>
                    Task.Run(() => Deployment.StartAsync(Town.TimeAt(Known + 500), database, "Serving:StaleHours=9999"))
                )
        );
        await using var one = replicas[0];
        await using var other = replicas[1];
        string[] ids = [.. Enumerable.Range(0, 6).Select(number => $"feeder-{number}")];
        await Task.WhenAll(ids.Select(id => one.UploadAsync(Town with { Info = Town.Info with { Id = id } }, Known)));
        await other.CurrentAsync(ids[0]);
        await one.TrainAsync(ids[0], "seasonal-naive");
        Assert.Equal(1, (await other.CurrentAsync(ids[0])).ModelVersion);
        var start = await other.Client.WatchForecastsAsync(new() { SeriesIds = { ids[0] } }).FirstAsync();
        var watching = other
            .Client.WatchForecastsAsync(new() { ResumeToken = start.ResumeToken })
            .Take(ids.Length * 30)
            .Select(response => response.Forecast)
            .ToListAsync();

        // Each series' readings go to the replicas in turn, so that every one finds its cache stale.
        await using var source = NpgsqlDataSource.Create(database);
        await Task.WhenAll(
            ids.Select(async id =>
            {
                for (var hour = 0; hour < 30; hour++)
                {
                    await source
                        .CreateCommand(
                            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE query LIKE "
                                + "'LISTEN%' AND datname = current_database()"
                        )
                        .ExecuteNonQueryAsync();
                    await replicas[hour % 2]
                        .Serving.AppendReadingsAsync(
                            Deployment.Hour(Town with { Info = Town.Info with { Id = id } }, Known + hour)
                        );
                }
            })
        );

        Assert.All((await watching).GroupBy(forecast => forecast.SeriesId), series =>
            Assert.Equal(
                Enumerable.Range(series.Key == ids[0] ? 3 : 2, 30),
                series.Select(forecast => (int)forecast.Sequence)
            )
        );
    }
}
