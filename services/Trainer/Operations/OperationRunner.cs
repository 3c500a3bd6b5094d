using System.Diagnostics;
using Forecasting.Client;
using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Errors;
using Forecasting.Hosting.Monitoring;
using Forecasting.Series.Problems;
using Forecasting.Storage;
using Forecasting.Trainer.Jobs;
using Forecasting.V1;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using Polly;

namespace Forecasting.Trainer.Operations;

/// <summary>The one function that runs an operation, whichever queue delivers its id. Running it again, even at the same time, is safe.</summary>
internal sealed partial class OperationRunner(
    OperationStore store,
    ForecastingClient peers,
    ComputeThreads threads,
    Limits limits,
    TimeProvider clock,
    ILogger<OperationRunner> logger
)
{
    private const int MostAttempts = 3;

    private static readonly TimeSpan s_progressInterval = TimeSpan.FromMilliseconds(200);

    /// <summary>An outage of the store is waited out: it is no fault of the operation.</summary>
    private static readonly ResiliencePipeline s_patience = new ResiliencePipelineBuilder()
        .AddRetry(
            new()
            {
                ShouldHandle = attempt =>
                    new(
                        attempt.Outcome.Exception
                            is ForecastingException { Reason: Codes.StoreUnavailable or Codes.StoreFull }
                    ),
                MaxRetryAttempts = int.MaxValue,
                Delay = TimeSpan.FromMilliseconds(500),
                UseJitter = true,
            }
        )
        .Build();

    /// <summary>Ends an operation whose deadline has passed, whether or not a worker has reached it.</summary>
    public static OperationRow TimedOut(OperationRow row) =>
        row.IsPublishing
            ? row
            : Failed(
                row,
                StatusCode.DeadlineExceeded,
                Codes.OperationTimedOut,
                "The operation's timeout passed before it ended. Allow it longer."
            );

    /// <summary>Returns when the operation has ended.</summary>
    /// <exception cref="OperationCanceledException">The worker is stopping, and the operation is queued again.</exception>
    public async Task RunAsync(string id, CancellationToken stopping)
    {
        try
        {
            await AttemptAsync(id, stopping);
        }
        catch (ForecastingException gone) when (gone.Fault == Fault.NotFound)
        {
            // A restore has taken it away.
        }
    }

    private async Task AttemptAsync(string id, CancellationToken stopping)
    {
        var row = await ChangeAsync(id, Begun, stopping);
        if (row.HasEnded)
        {
            return;
        }

        using var span = Telemetry.Spans.StartActivity(
            $"{row.Kind} operation",
            ActivityKind.Consumer,
            row.Trace.Length > 0 ? row.Trace : null
        );
        span?.SetTag("forecast.operation_id", id);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var calls = new CallLog();
        var context = new JobContext(
            row,
            peers.With(calls),
            threads,
            limits,
            row.Deadline is { } deadline ? DateTime.UtcNow + (deadline - clock.GetUtcNow()) : null,
            stop.Token
        )
        {
            BeginPublishing = async () =>
                !(
                    await ChangeAsync(
                        id,
                        current => IsOverdue(current) ? TimedOut(current) : current with { IsPublishing = true },
                        stopping
                    )
                ).HasEnded,
        };
        var work = Task.Run(() => WorkAsync(row, context), CancellationToken.None);
        await FollowAsync(id, work, context, stop);
        if (!work.IsCompletedSuccessfully && stopping.IsCancellationRequested)
        {
            await store.ChangeAsync(id, Requeued);
            stopping.ThrowIfCancellationRequested();
        }

        var results = work.IsCompletedSuccessfully ? await work : null;
        var error = results is null ? ErrorOf(work.Exception?.FirstCause(), id) : null;
        await ChangeAsync(id, current => Ended(current, error, calls), stopping, results);
    }

    private static OperationRow Failed(OperationRow row, StatusCode code, string reason, string message)
    {
        (row.Operation.State, row.Operation.Error) = (
            OperationState.Failed,
            new()
            {
                Code = (int)code,
                Reason = reason,
                Message = message,
            }
        );
        return row;
    }

    private static OperationRow Requeued(OperationRow row)
    {
        // An orderly stop is not held against it.
        (row.Operation.State, row.Operation.Attempts) = (OperationState.Queued, row.Operation.Attempts - 1);
        return row;
    }

    private bool IsOverdue(OperationRow row) => !row.IsPublishing && row.Deadline <= clock.GetUtcNow();

    private OperationRow Begun(OperationRow row)
    {
        if (row.Operation.Attempts >= MostAttempts)
        {
            return Failed(
                row,
                StatusCode.Aborted,
                Codes.OperationCrashed,
                $"The process running this operation died {MostAttempts} times, so it is not tried again. Give Trainer more memory, or send less data."
            );
        }

        (row.Operation.State, row.Operation.Attempts) = (OperationState.Running, row.Operation.Attempts + 1);
        return IsOverdue(row) ? TimedOut(row) : row;
    }

    private OperationRow Ended(OperationRow row, OperationError? error, CallLog calls)
    {
        row.Operation.Calls.AddRange(calls.Summary());
        (row.Operation.State, row.Operation.Error, row.Operation.Progress) = error is null
            ? (OperationState.Succeeded, null, 1)
            : (OperationState.Failed, error, row.Operation.Progress);
        return
            error is not null
            && (IsOverdue(row) || (error.Code == (int)StatusCode.DeadlineExceeded && row.Deadline is not null))
            ? TimedOut(row)
            : row;
    }

    private ValueTask<OperationRow> ChangeAsync(
        string id,
        Func<OperationRow, OperationRow> change,
        CancellationToken stopping,
        IReadOnlyList<byte[]>? results = null
    ) => s_patience.ExecuteAsync(async _ => await store.ChangeAsync(id, change, results), stopping);

    private async Task<List<byte[]>> WorkAsync(OperationRow row, JobContext context)
    {
        var job = s_patience.Execute(
            _ => JobReader.Read(row.Kind, store.Parts(row, isResult: false), limits),
            context.Cancellation
        );
        return ResultParts.Cut(await job.RunAsync(context));
    }

    /// <summary>Writes progress until the work ends, and stops the work if the operation ends first, on any replica.</summary>
    private async Task FollowAsync(string id, Task work, JobContext context, CancellationTokenSource stop)
    {
        var written = Stopwatch.GetTimestamp();
        while (!work.IsCompleted)
        {
            await Signal.WaitAsync(Task.WhenAny(work, store.Changed.Next), s_progressInterval, CancellationToken.None);
            try
            {
                var row = store.Get(id);
                if (row.HasEnded || IsOverdue(row))
                {
                    await stop.CancelAsync();
                }
                else if (
                    Stopwatch.GetElapsedTime(written) >= s_progressInterval
                    && context.Progress >= row.Operation.Progress + 0.01
                )
                {
                    written = Stopwatch.GetTimestamp();
                    await store.ChangeAsync(id, current =>
                    {
                        current.Operation.Progress = context.Progress;
                        return current;
                    });
                }
            }
            catch (ForecastingException gone) when (gone.Fault == Fault.NotFound)
            {
                await stop.CancelAsync();
            }
            catch (ForecastingException unreachable)
            {
                LogUnfollowed(id, unreachable.Message);
            }
        }
    }

    private OperationError ErrorOf(Exception? failure, string id)
    {
        switch (failure)
        {
            case ForecastingException refusal:
                return new()
                {
                    Code = (int)RichErrors.CodeOf(refusal.Fault),
                    Reason = refusal.Reason,
                    Message = refusal.Message,
                };
            case RpcException rpc when ForecastingRpcException.From(rpc) is var call:
                return call.Reason.Length > 0
                    ? new()
                    {
                        Code = (int)call.StatusCode,
                        Reason = call.Reason,
                        Message = call.Status.Detail,
                    }
                    : new()
                    {
                        Code = (int)call.StatusCode,
                        Reason = Codes.PeerFailed,
                        Message = $"A call from Trainer to another service failed: {call.Status.Detail}",
                    };
            case null or OperationCanceledException:
                return new()
                {
                    Code = (int)StatusCode.Cancelled,
                    Reason = Codes.OperationCancelled,
                    Message = "The operation was stopped.",
                };
            default:
                LogUnexpected(failure, id);
                return new()
                {
                    Code = (int)StatusCode.Internal,
                    Reason = Codes.Internal,
                    Message =
                        $"The operation failed with {failure.GetType().Name}, which is a fault of the server's own: {failure.Message}",
                };
        }
    }

    [LoggerMessage(EventId = 201, Level = LogLevel.Error, Message = "Operation {OperationId} failed unexpectedly")]
    private partial void LogUnexpected(Exception failure, string operationId);

    [LoggerMessage(
        EventId = 202,
        Level = LogLevel.Debug,
        Message = "Operation {OperationId} goes on without its row: {Problem}"
    )]
    private partial void LogUnfollowed(string operationId, string problem);
}
