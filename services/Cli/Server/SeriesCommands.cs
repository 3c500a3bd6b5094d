using System.CommandLine;
using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Input;
using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.Client;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.V1;

namespace Forecasting.Cli.Server;

/// <summary><c>forecast series</c>: the series that a server keeps.</summary>
internal static class SeriesCommands
{
    private static readonly string[] s_columns =
    [
        "series",
        "resolution",
        "timezone",
        "unit",
        "holidays",
        "load_end",
        "forecasts_issued",
    ];

    public static Command All() =>
        CliCommand.Group(
            "series",
            "List, upload, read, forecast and delete a server's series.",
            "series upload load.csv --series north --timezone America/Toronto",
            new ServerCommand("list", "List the series.", "series list", _ => async (run, client) =>
                {
                    var all = await ListAsync(client, run.Cancellation);
                    return new(new(s_columns, all.Select(Row)), new ListSeriesResponse { Series = { all } });
                }),
            new ServerCommand(
                "upload",
                "Store a file's series, or add to them. --weather without a FILE adds weather alone.",
                "series upload load.csv --series north --timezone America/Toronto --holidays CA-ON",
                Upload
            ),
            new ServerCommand(
                "status",
                "Show the age of a series' data and its live scores.",
                "series status north --days 30",
                Status
            ),
            new ServerCommand("read", "Write a series' stored readings, unscreened.", "series read north", Read),
            new ServerCommand(
                "forecast",
                "Write a series' current forecast.",
                "series forecast north --horizon 2d",
                Forecast
            ),
            new ServerCommand(
                "delete",
                "Delete a series with its readings, models and forecasts.",
                "series delete north",
                Delete
            )
        );

    public static Task<List<StoredSeries>> ListAsync(ForecastingClient client, CancellationToken cancellation) =>
        ServerCommand.AllAsync(
            token =>
                client.Serving.ListSeriesAsync(
                    new() { PageSize = 1_000, PageToken = token },
                    cancellationToken: cancellation
                ),
            page => (page.Series.AsEnumerable(), page.NextPageToken)
        );

    private static object?[] Row(StoredSeries stored) =>
        [
            stored.Series.Id,
            Words.Of(stored.Series.Resolution),
            stored.Series.TimeZone,
            stored.Series.Unit,
            string.Join(' ', stored.Series.Calendar.HolidayCodes),
            OutputClock.Iso(stored.LoadEndTime, Zones.Parse(stored.Series.TimeZone)),
            stored.Sequence,
        ];

    private static Func<Invocation, ForecastingClient, Task<Answer>> Upload(ServerCommand command)
    {
        var (input, id) = (
            new InputOptions(filesAreOptional: true),
            command.Flag<string>("--series", "ID", "The id to store the file's one series under.")
        );
        var update = StoredFiles.UpdateFlag(command);
        input.AddTo(command);
        return async (run, client) =>
        {
            if (!input.HasFiles(run.Parsed) && !input.HasWeather(run.Parsed))
            {
                throw Invocation.Misuse("There is nothing to upload. Name a FILE of load, or give --weather FILE.");
            }

            var (ids, receipt) = await StoredFiles.UploadAsync(
                run,
                client,
                input,
                Resolution.Unspecified,
                run.Value(id),
                run.Value(update)
            );
            object?[] row = [string.Join(' ', ids), receipt.StoredCount, receipt.UnchangedCount, receipt.RefusedCount];
            return new(new(["series", "stored", "unchanged", "refused"], [row]), receipt)
            {
                Findings = receipt.Findings,
            };
        };
    }

    private static Func<Invocation, ForecastingClient, Task<Answer>> Status(ServerCommand command)
    {
        var (id, days) = (
            command.SeriesId(),
            command.Flag<int>("--days", "7", "Score this many days up to the last reading.")
        );
        return async (run, client) =>
        {
            var status = await client.Serving.GetSeriesAsync(
                new() { SeriesId = run.Value(id), ScoreDays = run.Value(days) },
                cancellationToken: run.Cancellation
            );
            (string Lead, V1.Scores? Scores)[] leads =
            [
                ("hour-ahead", status.HourAhead),
                ("day-ahead", status.DayAhead),
            ];
            var rows = leads.Select(
                object?[] (lead) =>
                    [
                        run.Value(id),
                        status.DataAge?.ToTimeSpan().TotalHours,
                        lead.Lead,
                        .. lead.Scores is null
                            ? [0, .. new object?[ScoreTables.Columns.Count - 1]]
                            : ScoreTables.Cells(lead.Scores),
                    ]
            );
            return new(new(["series", "data_age_hours", "lead", .. ScoreTables.Columns], rows), status);
        };
    }

    private static Func<Invocation, ForecastingClient, Task<Answer>> Read(ServerCommand command)
    {
        var (id, clock) = (command.SeriesId(), new OutputClock(command));
        return async (run, client) =>
        {
            var data = await client.ReadSeriesAsync(run.Value(id), run.Cancellation);
            return new(SeriesTables.Of([data], zone => clock.For(run, zone).Hour), data);
        };
    }

    private static Func<Invocation, ForecastingClient, Task<Answer>> Forecast(ServerCommand command)
    {
        var (id, taskFlag, clock) = (
            command.SeriesId(),
            command.TaskFlag("What to forecast (default: by the series' resolution)."),
            new OutputClock(command)
        );
        var horizon = command.Flag<string>("--horizon", "10|36h|2d", "Years, hours, or local days.");
        var (from, to) = (
            command.Flag<string>("--from", "DATE", "For holidays: the first day."),
            command.Flag<string>("--to", "DATE", "For holidays: the last day.")
        );
        var quantiles = command.Flag<string>("--quantiles", "0.1,0.5,0.9", "The quantiles to give.");
        var version = command.Flag<int>("--model", "VERSION", "Use this version instead of the serving one.");
        return async (run, client) =>
        {
            var (series, pinned, length, serving) = (
                run.Value(id),
                run.Value(version),
                run.Value(horizon),
                client.Serving
            );
            var levels = run.Value(quantiles) is { } text ? ForecastFlags.Levels(text) : [];
            var task = FlagValues.Choice<ForecastTask>(taskFlag.Name, run.Value(taskFlag))
                is var named
                    and not ForecastTask.Unspecified
                ? named
                : (
                    await serving.GetSeriesAsync(new() { SeriesId = series }, cancellationToken: run.Cancellation)
                ).Stored.Series.DefaultTask();
            if ((task == ForecastTask.Holidays ? length : run.Value(from) ?? run.Value(to)) is not null)
            {
                throw Invocation.Misuse(
                    "Holiday forecasts take --from and --to, and the others --horizon. Change the flag, or --task."
                );
            }

            var forecast = task switch
            {
                ForecastTask.Annual => (
                    await serving.GetAnnualForecastAsync(
                        new()
                        {
                            SeriesId = series,
                            ModelVersion = pinned,
                            QuantileLevels = { levels },
                            HorizonYears = ForecastFlags.Years(length),
                        },
                        cancellationToken: run.Cancellation
                    )
                ).Forecast,
                ForecastTask.Hourly => (
                    await serving.GetHourlyForecastAsync(
                        new()
                        {
                            SeriesId = series,
                            ModelVersion = pinned,
                            QuantileLevels = { levels },
                            Horizon = ForecastFlags.Hours(length),
                        },
                        cancellationToken: run.Cancellation
                    )
                ).Forecast,
                _ => (
                    await serving.GetHolidayForecastAsync(
                        new()
                        {
                            SeriesId = series,
                            ModelVersion = pinned,
                            QuantileLevels = { levels },
                            FirstDate = run.Value(from) ?? "",
                            LastDate = run.Value(to) ?? "",
                        },
                        cancellationToken: run.Cancellation
                    )
                ).Forecast,
            };
            return new(
                new ForecastTables([forecast], forecast.QuantileLevels, zone => clock.For(run, zone)).Values(task),
                forecast
            )
            {
                Findings = forecast.Findings,
            };
        };
    }

    private static Func<Invocation, ForecastingClient, Task<Answer>> Delete(ServerCommand command)
    {
        var id = command.SeriesId();
        return async (run, client) =>
            new(
                new(
                    ["deleted"],
                    [
                        [run.Value(id)],
                    ]
                ),
                await client.Serving.DeleteSeriesAsync(
                    new() { SeriesId = run.Value(id) },
                    cancellationToken: run.Cancellation
                )
            );
    }
}
