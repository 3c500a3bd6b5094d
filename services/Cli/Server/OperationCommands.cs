using System.CommandLine;
using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.Client;
using Forecasting.V1;

namespace Forecasting.Cli.Server;

/// <summary><c>forecast operations</c>: a server's training runs and backtests.</summary>
internal static class OperationCommands
{
    public static Command All() =>
        CliCommand.Group(
            "operations",
            "List, wait for and cancel a server's training runs and backtests.",
            "operations list",
            new ServerCommand("list", "List operations, newest first.", "operations list", _ =>
                async (run, client) =>
                    Listing(
                        await ServerCommand.AllAsync(
                            token =>
                                client.Trainer.ListOperationsAsync(
                                    new() { PageSize = 1_000, PageToken = token },
                                    cancellationToken: run.Cancellation
                                ),
                            page => (page.Operations.AsEnumerable(), page.NextPageToken)
                        )
                    )
            ),
            OfOne("show", "Show an operation and the calls that it made.", async (run, client, id) =>
                (
                    await client.Trainer.GetOperationAsync(
                        new() { OperationId = id },
                        cancellationToken: run.Cancellation
                    )
                ).Operation
            ),
            OfOne("wait", "Wait for an operation to end, and fail if it does.", async (run, client, id) =>
            {
                using var progress = new ProgressBar(run.Terminal);
                await client.WaitAsync(id, progress, run.Cancellation);
                return progress.Latest;
            }),
            OfOne("cancel", "Stop an operation.", async (run, client, id) =>
                (
                    await client.Trainer.CancelOperationAsync(
                        new() { OperationId = id },
                        cancellationToken: run.Cancellation
                    )
                ).Operation
            )
        );

    public static Answer Listing(IReadOnlyList<Operation> operations)
    {
        var rows = operations.Select(
            object?[] (operation) =>
                [
                    operation.Id,
                    Words.Of(operation.State),
                    operation.Progress,
                    operation.Description,
                    ServerCommand.Utc(operation.CreateTime),
                    ServerCommand.Utc(operation.EndTime),
                    operation.Creator,
                    operation.Error?.Message,
                ]
        );
        return new(
            new(["operation", "state", "progress", "description", "created", "ended", "creator", "error"], rows),
            new ListOperationsResponse { Operations = { operations } }
        );
    }

    private static ServerCommand OfOne(
        string name,
        string summary,
        Func<Invocation, ForecastingClient, string, Task<Operation>> ask
    ) => new(name, summary, $"operations {name} ID", command =>
        {
            var id = command.Operand<string>("ID", "The operation.");
            return async (run, client) =>
            {
                var operation = await ask(run, client, run.Value(id));
                var table = Listing([operation]).Table;
                return new(table, operation) { Drawn = [table, .. FitSummary.Calls(operation)] };
            };
        });
}
