using Forecasting.Examples;
using Forecasting.Series;
using Forecasting.Testing;
using Forecasting.V1;
using Google.Protobuf.WellKnownTypes;
using Microsoft.Extensions.DependencyInjection;

namespace Forecasting.Trainer.Tests;

public sealed class RetrainingTests
{
    private const int Known = 6 * 168;

    private static readonly HourlySeries s_town = SyntheticLoad.Hours(new(2025, 3, 17), days: 70);

    [Theory]
    [InlineData("seasonal-naive", "auto", "CHALLENGE_WON", 2)]
    [InlineData("auto", "seasonal-naive", "CHALLENGE_LOST", 1)]
    public async Task A_scheduled_challenger_serves_only_if_it_wins_on_days_that_neither_has_seen(string champion, string challenger, string verdict, int serving)
    {
        await using var services = await StartAsync(champion);
        await services.Trainer.SetScheduleAsync(new() { Schedule = new() { SeriesId = "load", Method = new() { Name = challenger }, Interval = TimeSpan.FromDays(8).ToDuration() } });
        await services.FeedAsync(s_town, Known, (8 * 24) - 1);
        Assert.Empty(await UpkeepAsync(services));

        await services.FeedAsync(s_town, Known + (8 * 24) - 1, 1);
        var results = await services.Client.WaitAsync((await UpkeepAsync(services)).Single().Id);

        Assert.Equal(verdict, results.Findings.Single().Code);
        Assert.Equal(s_town.TimeAt(Known + 24).ToUnixTimeSeconds(), results.Published.Single().Model.TrainedUntilTime.Seconds);
        Assert.Equal(serving, (await services.CurrentAsync("load")).ModelVersion);
    }

    [Fact]
    public async Task Drift_starts_retraining_and_steady_errors_do_not()
    {
        await using var services = await StartAsync("seasonal-naive");
        await services.Trainer.SetScheduleAsync(new() { Schedule = new() { SeriesId = "load", Method = new() { Name = "seasonal-naive" }, DriftRatio = 3 } });
        await services.FeedAsync(s_town, Known, 14 * 24);
        Assert.Empty(await UpkeepAsync(services));

        await services.FeedAsync(s_town with { Load = [.. s_town.Load.Select(load => load * 1.6)] }, Known + (14 * 24), 5 * 24);

        Assert.NotEmpty(await UpkeepAsync(services));
        await services.Trainer.DeleteScheduleAsync(new() { SeriesId = "load" });
        Assert.Empty((await services.Trainer.ListSchedulesAsync(new())).Schedules);
    }

    private static async Task<Deployment> StartAsync(string method)
    {
        // The timer is kept out of the way, so that the test decides when upkeep runs.
        var services = await Deployment.StartAsync(s_town.TimeAt(Known), null, "Trainer:UpkeepSeconds=4000000");
        await services.UploadAsync(s_town, Known);
        await services.TrainAsync("load", method);
        return services;
    }

    /// <summary>Runs upkeep twice at once, as two replicas might, and returns the operations that schedules have started.</summary>
    private static async Task<List<Operation>> UpkeepAsync(Deployment services)
    {
        var upkeep = services.Services.GetRequiredService<Upkeep>();
        await Task.WhenAll(upkeep.RunAsync(default), upkeep.RunAsync(default));
        return [.. (await services.Trainer.ListOperationsAsync(new())).Operations.Where(operation => operation.Creator == "schedule")];
    }
}
