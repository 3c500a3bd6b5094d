using Forecasting.Cli.LoadTesting;
using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Commands;

public sealed class StationCommandTests
{
    [Fact]
    public async Task Stations_are_stored_once_and_give_the_one_off_commands_numbers()
    {
        using var folder = new ScratchFolder();
        await using var provider = await MockWeather.StartAsync();
        using var server = await ServerProcess.ServeAsync(
            new Dictionary<string, string?> { ["Store:InMemory"] = "true", ["Weather:Url"] = provider.Url }
        );
        var town = Run.RowsOf(await File.ReadAllTextAsync(Repository.File("examples/synthetic-hourly.csv")))[^2000..];
        var loads = town.Select(row => $"{row["timestamp"]},{row["load"]}");
        var weather =
            from station in new[] { "east", "west" }
            from row in town
            select $"{station},{row["timestamp"]},{row["temperature"]}";
        await File.WriteAllLinesAsync(folder["load.csv"], loads.Prepend("time,load"));
        await File.WriteAllLinesAsync(folder["stations.csv"], weather.Prepend("station,time,temperature"));
        string[] files = [folder["load.csv"], "--weather", folder["stations.csv"], "--timezone", "America/Toronto"];
        var oneOff = (await Run.OfAsync(["hourly", .. files])).Succeeded();

        await AskAsync(["train", .. files, "--series", "north", "--promote"]);
        await AskAsync(["series", "upload", .. files, "--series", "south"]);
        var again = await AskAsync(["stations", "upload", .. files[1..]]);

        Assert.Equal(oneOff.Numbers("p90"), (await AskAsync("series", "forecast", "north")).Numbers("p90"));
        Assert.Equal([0], again.Numbers("stored"));
        Assert.Equal([2, 2], (await AskAsync("stations")).Numbers("series"));

        await AskAsync("stations", "assign", "north", "east");
        await AskAsync("stations", "assign", "south");
        await AskAsync("stations", "delete", "west");
        await AskAsync("stations set east --weather open-meteo --location -33.9,151.2 --every 3h".Split(' '));
        Assert.Contains("151.2\",3,", (await AskAsync("stations")).Output);

        async Task<Run> AskAsync(params string[] arguments) =>
            (await Run.OfAsync([.. arguments, "--server", server.GrpcAddress.OriginalString])).Succeeded();
    }
}
