using Forecasting.Examples;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Testing;
using Forecasting.Trainer.Retraining;
using Microsoft.Extensions.DependencyInjection;

namespace Forecasting.Trainer.Tests;

public sealed class StationRefreshTests
{
    private const int Known = 6 * 168;
    private const string Id = "load";
    private const string Airport = "airport";

    private static readonly HourlySeries s_town = SyntheticLoad.Hours(new(2025, 3, 17), days: 70);

    private static readonly HourlySeries s_load = s_town with
    {
        Info = s_town.Info with { Stations = [Airport] },
        Inputs = new Dictionary<string, double[]>(),
    };

    [Fact]
    public async Task A_feed_is_refreshed_when_due_and_its_last_issue_is_labelled_while_the_provider_is_down()
    {
        await using var provider = await MockWeather.StartAsync();
        string[] settings = [$"Weather:Url={provider.Url}", "Weather:RetrySeconds=0", "Trainer:UpkeepSeconds=4000000"];
        await using var services = await Deployment.StartAsync(s_load.TimeAt(Known), postgres: null, settings);
        provider.Clock = services.Clock;
        var feed = new V1.StationFeed
        {
            Provider = "open-meteo",
            Location = new() { Latitude = 45 },
        };
        await services.Serving.SetStationAsync(
            new()
            {
                Station = new() { Id = Airport, Feed = feed },
            }
        );
        await UpkeepAsync();
        await services.UploadAsync(s_load, Known);
        await services.TrainAsync(Id, "auto");
        var calls = provider.Requests.Count;

        await services.FeedAsync(s_load, Known, 5);
        await UpkeepAsync();
        Assert.Equal(calls, provider.Requests.Count);
        await services.FeedAsync(s_load, Known + 5, 1);
        await UpkeepAsync();
        Assert.Equal(V1.IssueCause.Weather, (await services.CurrentAsync(Id)).Cause);

        provider.IsDown = true;
        await services.FeedAsync(s_load, Known + 6, 12);
        await UpkeepAsync();
        Assert.DoesNotContain("WEATHER_STALE", await CodesAsync());
        await services.FeedAsync(s_load, Known + 18, 1);
        Assert.Contains("WEATHER_STALE", await CodesAsync());
        Assert.DoesNotContain("WEATHER_MISSING", await CodesAsync());

        provider.IsDown = false;
        await UpkeepAsync();
        Assert.DoesNotContain("WEATHER_STALE", await CodesAsync());
        Assert.Contains("WEATHER_CREDIT", await CodesAsync());
        var parts = await services.Client.ReadSeriesWithStationsAsync(Id);
        var issues = parts.SelectMany(part => part.WeatherForecasts).Select(issue => issue.IssueTime.ToInstant());
        Assert.Equal(
            [s_load.TimeAt(Known), s_load.TimeAt(Known + 6), s_load.TimeAt(Known + 19)],
            issues.Distinct().Order()
        );

        Task UpkeepAsync() => services.Services.GetRequiredService<Upkeep>().RunAsync(CancellationToken.None);

        async Task<List<string>> CodesAsync() =>
            [.. (await services.CurrentAsync(Id)).Findings.Select(found => found.Code)];
    }
}
