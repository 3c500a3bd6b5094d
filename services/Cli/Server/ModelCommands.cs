using System.CommandLine;
using Forecasting.Cli.Input;
using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.Client;
using Forecasting.V1;
using Google.Protobuf;

namespace Forecasting.Cli.Server;

/// <summary><c>forecast models</c>: the model versions that a server keeps.</summary>
internal static class ModelCommands
{
    public static Command All() =>
        CliCommand.Group(
            "models",
            "List, promote, roll back, export and import a server's models.",
            "models promote north 2",
            new ServerCommand("list", "List model versions.", "models list north", List),
            new ServerCommand("promote", "Make a version the serving one.", "models promote north 2", Promote),
            new ServerCommand("rollback", "Undo the latest promotion.", "models rollback north", RollBack),
            new ServerCommand("history", "List who promoted what, and when.", "models history north", History),
            new ServerCommand("export", "Write a version to a file.", "models export north 2 north.model", Export),
            new ServerCommand(
                "import",
                "Store a model file as a series' next version.",
                "models import north north.model --promote",
                Import
            )
        );

    public static Table Listing(IEnumerable<ModelVersion> versions) =>
        new(
            ["series", "version", "task", "method", "serving", "held_out_mape", "trained_until", "created", "creator"],
            versions.Select(
                object?[] (version) =>
                    [
                        version.SeriesId,
                        version.Version,
                        Words.Of(version.Model.Task),
                        version.Model.Method.Name,
                        version.Serving ? "yes" : "no",
                        version.Model.Report?.OutOfSample is { HasMapePercent: true } scores
                            ? scores.MapePercent
                            : null,
                        ServerCommand.Utc(version.Model.TrainedUntilTime),
                        ServerCommand.Utc(version.CreateTime),
                        version.Creator,
                    ]
            )
        );

    private static Answer One(ModelVersion version) => new(Listing([version]), version);

    private static Func<Invocation, ForecastingClient, Task<Answer>> List(ServerCommand command)
    {
        var ids = command.Operand<string[]>("SERIES", "The series' ids (default: all).");
        return async (run, client) =>
        {
            var all = new ListModelsResponse();
            foreach (
                var id in run.Parsed.GetValue(ids) is [_, ..] named
                    ? named
                    : (await SeriesCommands.ListAsync(client, run.Cancellation)).Select(stored => stored.Series.Id)
            )
            {
                all.Versions.AddRange(
                    await ServerCommand.AllAsync(
                        token =>
                            client.Serving.ListModelsAsync(
                                new() { SeriesId = id, PageToken = token },
                                cancellationToken: run.Cancellation
                            ),
                        page => (page.Versions.AsEnumerable(), page.NextPageToken)
                    )
                );
            }

            return new(Listing(all.Versions), all);
        };
    }

    private static Func<Invocation, ForecastingClient, Task<Answer>> Promote(ServerCommand command)
    {
        var (id, version) = (command.SeriesId(), command.Operand<int>("VERSION", "The version."));
        return async (run, client) =>
            One(
                (
                    await client.Serving.PromoteModelAsync(
                        new() { SeriesId = run.Value(id), Version = run.Value(version) },
                        cancellationToken: run.Cancellation
                    )
                ).Version
            );
    }

    private static Func<Invocation, ForecastingClient, Task<Answer>> RollBack(ServerCommand command)
    {
        var (id, task) = (
            command.SeriesId(),
            command.TaskFlag("Which of its models (default: by the series' resolution).")
        );
        return async (run, client) =>
            One(
                (
                    await client.Serving.RollBackModelAsync(
                        new()
                        {
                            SeriesId = run.Value(id),
                            Task = FlagValues.Choice<ForecastTask>(task.Name, run.Value(task)),
                        },
                        cancellationToken: run.Cancellation
                    )
                ).Version
            );
    }

    private static Func<Invocation, ForecastingClient, Task<Answer>> History(ServerCommand command)
    {
        var id = command.SeriesId();
        return async (run, client) =>
        {
            var all = await ServerCommand.AllAsync(
                token =>
                    client.Serving.ListPromotionsAsync(
                        new() { SeriesId = run.Value(id), PageToken = token },
                        cancellationToken: run.Cancellation
                    ),
                page => (page.Promotions.AsEnumerable(), page.NextPageToken)
            );
            var rows = all.Select(
                object?[] (record) =>
                    [
                        ServerCommand.Utc(record.PromoteTime),
                        Words.Of(record.Task),
                        record.Rollback ? "rollback" : "promotion",
                        record.Version,
                        record.PreviousVersion,
                        record.Promoter,
                    ]
            );
            return new(
                new(["time", "task", "action", "version", "previous_version", "by"], rows),
                new ListPromotionsResponse { Promotions = { all } }
            );
        };
    }

    private static Func<Invocation, ForecastingClient, Task<Answer>> Export(ServerCommand command)
    {
        var (id, version, path) = (
            command.SeriesId(),
            command.Operand<int>("VERSION", "The version; 0 for the serving one."),
            command.Operand<string>("FILE", "The model file.")
        );
        return async (run, client) =>
        {
            WholeFiles.Check("FILE", run.Value(path));
            var exported = await client.Serving.ExportModelAsync(
                new() { SeriesId = run.Value(id), Version = run.Value(version) },
                cancellationToken: run.Cancellation
            );
            using var files = new WholeFiles();
            await using (var file = files.Create(run.Value(path)))
            {
                exported.Model.WriteTo(file);
            }

            files.Commit();
            return new(
                new(
                    ["series", "version", "file"],
                    [
                        [run.Value(id), exported.Version, run.Value(path)],
                    ]
                ),
                exported
            );
        };
    }

    private static Func<Invocation, ForecastingClient, Task<Answer>> Import(ServerCommand command)
    {
        var (id, path, promote) = (
            command.SeriesId(),
            command.Operand<string>("FILE", "The model file."),
            command.Flag<bool>("--promote", "", "Also make it the serving version.")
        );
        return async (run, client) =>
        {
            var request = new PublishModelRequest
            {
                RequestId = Guid.NewGuid().ToString("N"),
                Series = new() { Id = run.Value(id) },
                Promote = run.Value(promote),
            };
            try
            {
                request.Model = Model.Parser.ParseFrom(await File.ReadAllBytesAsync(run.Value(path), run.Cancellation));
            }
            catch (InvalidProtocolBufferException)
            {
                throw Invocation.Misuse(
                    $"{run.Value(path)} is damaged, or is not a model file. Use one from 'forecast models export'."
                );
            }

            // The file does not hold a zone or a calendar, so only an annual model can have its series created.
            request.Series.Resolution =
                request.Model.Task == ForecastTask.Annual ? Resolution.Year : Resolution.Unspecified;
            return One((await client.Serving.PublishModelAsync(request, cancellationToken: run.Cancellation)).Version);
        };
    }
}
