using System.CommandLine;
using Forecasting.Cli.Input;
using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.Client;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Weather;
using Forecasting.V1;
using Google.Protobuf.WellKnownTypes;

namespace Forecasting.Cli.Server;

/// <summary><c>forecast stations</c>: the weather that a server's series share.</summary>
internal static class StationCommands
{
    private const string SetExample = "stations set toronto --weather open-meteo --location 43.7,-79.4";

    public static Command All() =>
        CliCommand.Group(
            "stations",
            "Keep a server's weather stations, and say which series use them.",
            SetExample,
            new ServerCommand("list", "List the stations.", "stations list", _ => ListAsync),
            new ServerCommand("set", "Create a station, and start or stop its feed.", SetExample, Set),
            new ServerCommand(
                "upload",
                "Store the readings and forecasts in files that have a station column.",
                "stations upload --weather stations.csv",
                Upload
            ),
            new ServerCommand(
                "assign",
                "Give a series the stations to choose from, or with none named, take them away.",
                "stations assign north KBOS KORH",
                Assign
            ),
            new ServerCommand("delete", "Delete a station that no series uses.", "stations delete KBOS", Delete)
        );

    private static Answer Listing(IReadOnlyList<StoredStation> stations)
    {
        string[] columns = ["station", "provider", "location", "every_hours", "last_reading", "last_issue", "series"];
        var table = Table.Of(columns, stations, stored =>
            [
                stored.Station.Id,
                stored.Station.Feed?.Provider,
                stored.Station.Feed?.Location.StationId(),
                stored.Station.Feed?.Interval().TotalHours,
                TimeFormat.Utc.Moment(stored.LastReadingTime),
                TimeFormat.Utc.Moment(stored.LastIssueTime),
                stored.SeriesCount,
            ]
        );
        return new(table, new ListStationsResponse { Stations = { stations } });
    }

    private static async Task<Answer> ListAsync(Invocation run, ForecastingClient client) =>
        Listing(await client.ListStationsAsync(run.Cancellation));

    private static Argument<string> StationId(ServerCommand command) =>
        command.Operand<string>("STATION", "The station's id.");

    private static Question Set(ServerCommand command)
    {
        var id = StationId(command);
        var provider = command.Flag<string>("--weather", WeatherProvider.Name, "Have the server fetch its weather.");
        var location = command.Flag<string>("--location", "LAT,LON", "Where it is.");
        var every = command.Flag<string>("--every", "6h", "Fetch this often (default 6h).");
        return async (run, client) =>
        {
            var feed = new StationFeed
            {
                Provider = run.Value(provider) ?? "",
                Location = run.Value(location) is { } place ? FeedOptions.Place(place) : null,
                RefreshInterval = run.Value(every) is { } length
                    ? TimeFlags.Length(every.Name, length).ToDuration()
                    : null,
            };
            var station = new V1.Station { Id = run.Value(id), Feed = feed.Equals(new()) ? null : feed };
            var response = await client.Serving.SetStationAsync(new() { Station = station }, run.Call);
            return Listing([response.Stored]);
        };
    }

    private static Question Upload(ServerCommand command)
    {
        var input = new InputOptions(filesAreOptional: true) { SharesStations = true };
        input.AddTo(command, withYears: false);
        return async (run, client) =>
        {
            if (input.HasFiles(run.Parsed) || !input.HasWeather(run.Parsed) || input.FetchesWeather(run.Parsed))
            {
                throw Invocation.Misuse("Name the stations' files with --weather FILE, and no file of load.");
            }

            var read = await input.ReadAsync(run.Parsed, client, Resolution.Hour, screenLoad: false, run.Cancellation);
            var receipt = new Receipt { Findings = { read.Findings } };
            receipt.MergeFrom(await client.UploadSeriesAsync(read.Stations, run.Cancellation));
            var ids = string.Join(' ', read.Stations.Select(part => part.Station.Id).Distinct());
            object?[] row = [ids, receipt.StoredCount, receipt.UnchangedCount, receipt.RefusedCount];
            return new(new(["stations", "stored", "unchanged", "refused"], [row]), receipt)
            {
                Findings = receipt.Findings,
            };
        };
    }

    private static Question Assign(ServerCommand command)
    {
        var id = command.SeriesId();
        var stations = command.Operand<string[]>("STATION", "The stations' ids.");
        stations.Arity = ArgumentArity.ZeroOrMore;
        return async (run, client) =>
        {
            var request = new UpdateSeriesRequest
            {
                Series = new() { Id = run.Value(id), Stations = { run.Parsed.GetValue(stations) ?? [] } },
                UpdateMask = new() { Paths = { "stations" } },
            };
            var response = await client.Serving.UpdateSeriesAsync(request, run.Call);
            var series = response.Stored.Series;
            return new(Table.OneRow(["series", "stations"], series.Id, string.Join(' ', series.Stations)), response);
        };
    }

    private static Question Delete(ServerCommand command)
    {
        var id = StationId(command);
        return async (run, client) =>
        {
            var response = await client.Serving.DeleteStationAsync(new() { StationId = run.Value(id) }, run.Call);
            return ServerCommand.Deleted(run.Value(id), response);
        };
    }
}
