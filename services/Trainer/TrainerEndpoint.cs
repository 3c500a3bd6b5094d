using Forecasting.Client;
using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Security;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Series.Problems;
using Forecasting.Storage;
using Forecasting.Trainer.Jobs;
using Forecasting.Trainer.Operations;
using Forecasting.Trainer.Retraining;
using Forecasting.V1;
using Google.Protobuf;
using Grpc.Core;

namespace Forecasting.Trainer;

/// <summary>The RPCs of <c>TrainerService</c>.</summary>
internal sealed class TrainerEndpoint(
    OperationStarter starter,
    OperationStore operations,
    ScheduleStore schedules,
    ForecastingClient peers,
    Limits limits,
    TimeProvider clock
) : TrainerService.TrainerServiceBase
{
    private static readonly TimeSpan s_shortestInterval = TimeSpan.FromHours(1);

    [Requires(Scope.Read)]
    public override Task<ListMethodsResponse> ListMethods(ListMethodsRequest request, ServerCallContext context) =>
        Task.FromResult(
            new ListMethodsResponse
            {
                Methods =
                {
                    Catalogue.All.Select(method => new Method
                    {
                        Task = (V1.ForecastTask)method.Task,
                        Name = method.Name,
                        Summary = method.Summary,
                        Settings =
                        {
                            method.Settings.Select(setting => new MethodSetting
                            {
                                Name = setting.Name,
                                DefaultValue = setting.Default,
                                Description = setting.Description,
                            }),
                        },
                    }),
                },
            }
        );

    [Requires(Scope.Write)]
    public override async Task<TrainResponse> Train(TrainRequest request, ServerCallContext context) =>
        new() { Operation = await starter.StartAsync(OperationKind.Train, One(request), Caller.Of(context)) };

    [Requires(Scope.Write)]
    public override async Task<UploadAndTrainResponse> UploadAndTrain(
        IAsyncStreamReader<UploadAndTrainRequest> requestStream,
        ServerCallContext context
    ) =>
        new()
        {
            Operation = await starter.StartAsync(
                OperationKind.Train,
                requestStream.ReadAllAsync(context.CancellationToken).Select(upload => upload.Part),
                Caller.Of(context)
            ),
        };

    [Requires(Scope.Write)]
    public override async Task<BacktestResponse> Backtest(BacktestRequest request, ServerCallContext context) =>
        new() { Operation = await starter.StartAsync(OperationKind.Backtest, One(request), Caller.Of(context)) };

    [Requires(Scope.Write)]
    public override async Task<UploadAndBacktestResponse> UploadAndBacktest(
        IAsyncStreamReader<UploadAndBacktestRequest> requestStream,
        ServerCallContext context
    ) =>
        new()
        {
            Operation = await starter.StartAsync(
                OperationKind.Backtest,
                requestStream.ReadAllAsync(context.CancellationToken).Select(upload => upload.Part),
                Caller.Of(context)
            ),
        };

    [Requires(Scope.Read)]
    public override async Task<GetOperationResponse> GetOperation(
        GetOperationRequest request,
        ServerCallContext context
    ) => new() { Operation = (await CurrentAsync(request.OperationId)).Operation };

    [Requires(Scope.Read)]
    public override Task<ListOperationsResponse> ListOperations(
        ListOperationsRequest request,
        ServerCallContext context
    )
    {
        var (page, response) = (Page.Of(request.PageSize, request.PageToken), new ListOperationsResponse());
        response.NextPageToken = page.Fill(
            response.Operations,
            operations.List(page).Select(row => (row.Key, row.Operation))
        );
        return Task.FromResult(response);
    }

    [Requires(Scope.Read)]
    public override async Task WatchOperation(
        WatchOperationRequest request,
        IServerStreamWriter<WatchOperationResponse> responseStream,
        ServerCallContext context
    )
    {
        for (Operation? sent = null; ; )
        {
            var change = operations.Changed.Next;
            var row = await CurrentAsync(request.OperationId);
            if (!row.Operation.Equals(sent))
            {
                await responseStream.WriteAsync(new() { Operation = sent = row.Operation }, context.CancellationToken);
            }

            if (row.HasEnded)
            {
                return;
            }

            await Signal.WaitAsync(change, TimeSpan.FromMilliseconds(500), context.CancellationToken);
        }
    }

    [Requires(Scope.Write)]
    public override async Task<CancelOperationResponse> CancelOperation(
        CancelOperationRequest request,
        ServerCallContext context
    ) => new() { Operation = (await operations.ChangeAsync(request.OperationId, row =>
                {
                    row.Operation.State = row.IsPublishing ? row.Operation.State : OperationState.Cancelled;
                    return row;
                })).Operation };

    [Requires(Scope.Read)]
    public override async Task ReadResults(
        ReadResultsRequest request,
        IServerStreamWriter<ReadResultsResponse> responseStream,
        ServerCallContext context
    )
    {
        var row = operations.Get(request.OperationId);
        if (row.Operation.State != OperationState.Succeeded)
        {
            throw new ForecastingException(
                Codes.NoResults,
                $"The operation is {row.Operation.State.ToString().ToLowerInvariant()}, and only one that has succeeded has results. Watch it until it ends.",
                Fault.NotReady
            );
        }

        foreach (var part in operations.Parts(row, isResult: true))
        {
            await responseStream.WriteAsync(new() { Part = Results.Parser.ParseFrom(part) }, context.CancellationToken);
        }
    }

    [Requires(Scope.Admin)]
    public override async Task<SetScheduleResponse> SetSchedule(SetScheduleRequest request, ServerCallContext context)
    {
        var schedule = request.Schedule ?? new();
        var interval = schedule.Interval?.ToLength("schedule.interval");
        if (
            interval < s_shortestInterval
            || schedule.DriftRatio is not (0 or (> 1 and <= 100))
            || (interval is null && schedule.DriftRatio == 0)
        )
        {
            throw new ForecastingException(
                Codes.InvalidSchedule,
                "A schedule needs an interval of an hour or more, a drift ratio above 1 (such as 1.5), or both."
            )
            {
                Field = "schedule",
            };
        }

        // Whatever would make every run fail is refused now.
        JobReader.Read(OperationKind.Train, [Upkeep.RequestOf(0, schedule).ToByteArray()], limits);
        var stored = await peers.Serving.GetSeriesAsync(
            new() { SeriesId = schedule.SeriesId },
            deadline: context.Deadline,
            cancellationToken: context.CancellationToken
        );
        if (stored.Stored.Series.Resolution != Resolution.Hour)
        {
            throw new ForecastingException(
                Codes.InvalidSchedule,
                $"Only hourly series are retrained on a schedule. Train '{schedule.SeriesId}' when it has new values."
            )
            {
                Field = "schedule.series_id",
            };
        }

        return new() { Schedule = await schedules.SetAsync(schedule, clock.GetUtcNow()) };
    }

    [Requires(Scope.Read)]
    public override Task<ListSchedulesResponse> ListSchedules(ListSchedulesRequest request, ServerCallContext context)
    {
        var (page, response) = (Page.Of(request.PageSize, request.PageToken), new ListSchedulesResponse());
        response.NextPageToken = page.Fill(response.Schedules, schedules.List(page));
        return Task.FromResult(response);
    }

    [Requires(Scope.Admin)]
    public override async Task<DeleteScheduleResponse> DeleteSchedule(
        DeleteScheduleRequest request,
        ServerCallContext context
    )
    {
        await schedules.DeleteAsync(request.SeriesId);
        return new();
    }

    private static IAsyncEnumerable<IMessage> One(IMessage request) => new[] { request }.ToAsyncEnumerable();

    /// <summary>An operation, which is first ended if its timeout passed while it waited for a worker.</summary>
    private async Task<OperationRow> CurrentAsync(string id) =>
        operations.Get(id) is var row
        && row.Operation.State == OperationState.Queued
        && row.Deadline <= clock.GetUtcNow()
        && !row.IsPublishing
            ? await operations.ChangeAsync(id, OperationRunner.TimedOut)
            : row;
}
