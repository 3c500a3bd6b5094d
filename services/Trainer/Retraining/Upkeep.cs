using Forecasting.Client;
using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Security;
using Forecasting.Series.Problems;
using Forecasting.Trainer.Operations;
using Forecasting.Trainer.Queues;
using Forecasting.V1;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Forecasting.Trainer.Retraining;

/// <summary>The one function that a timer or Temporal calls: it starts due retraining and tidies operations. Two at once do no harm.</summary>
internal sealed partial class Upkeep(
    ScheduleStore schedules,
    OperationStore operations,
    OperationStarter starter,
    IOperationQueue queue,
    ForecastingClient peers,
    TrainerSettings settings,
    Limits limits,
    TimeProvider clock,
    ILogger<Upkeep> logger
)
{
    private const int RecentDays = 7;
    private const int ReferenceDays = 56;

    /// <summary>Drift is judged only on at least this many hours on each side.</summary>
    private const int FewestHours = 72;

    private static readonly Caller s_scheduler = new("schedule", Scope.Admin);
    private static readonly TimeSpan s_driftLooks = TimeSpan.FromHours(1);
    private static readonly TimeSpan s_driftPause = TimeSpan.FromDays(1);

    /// <summary>The request that a schedule makes. Its id is the same for everyone who finds the schedule due.</summary>
    public static TrainRequest RequestOf(long key, Schedule schedule) =>
        new()
        {
            RequestId = $"schedule/{key}/{schedule.LastRunTime?.Seconds}.{schedule.LastRunTime?.Nanos}",
            Plan = new()
            {
                Task = ForecastTask.Hourly,
                Method = schedule.Method,
                Promotion = Promotion.IfBetter,
            },
            SeriesIds = { schedule.SeriesId },
        };

    public async Task RunAsync(CancellationToken stopping)
    {
        try
        {
            var now = clock.GetUtcNow();
            await operations.ExpireAsync(now.AddDays(-settings.KeepOperationsDays));

            // Even one marked as running may have no worker, if a restore brought it here.
            var unfinished = operations.Unfinished();
            foreach (var row in unfinished)
            {
                await queue.DeliverAsync(row.Operation.Id);
            }

            // A fleet that falls due together takes half of the queue, and leaves the rest to callers. What is left over stays due.
            var room = ((limits.QueuedOperations + 1) / 2) - unfinished.Count;
            foreach (var (key, schedule) in schedules.ToLookAt(now).TakeWhile(_ => room > 0))
            {
                room -= await LookAsync(key, schedule, now, stopping) ? 1 : 0;
            }
        }
        catch (Exception failure) when (failure is ForecastingException or RpcException)
        {
            LogCutShort(failure.Message);
        }
    }

    /// <summary>Starts a schedule's training if it is due, and says whether it was.</summary>
    private async Task<bool> LookAsync(long key, Schedule schedule, DateTimeOffset now, CancellationToken stopping)
    {
        var (after, lastRun) = (schedule.Clone(), schedule.LastRunTime.ToDateTimeOffset());
        var isDue =
            now >= lastRun + schedule.Interval?.ToTimeSpan()
            || (schedule.DriftRatio > 0 && now >= lastRun + s_driftPause && await HasDriftedAsync(schedule, stopping));
        if (isDue)
        {
            await StartAsync(key, schedule);
            after.LastRunTime = (lastRun = now).ToTimestamp();
        }

        DateTimeOffset?[] looks =
        [
            lastRun + schedule.Interval?.ToTimeSpan(),
            schedule.DriftRatio > 0 ? now + s_driftLooks : null,
        ];
        await schedules.LookedAsync(schedule, after, looks.Min()!.Value);
        return isDue;
    }

    private async Task StartAsync(long key, Schedule schedule)
    {
        try
        {
            await starter.StartAsync(
                OperationKind.Train,
                new IMessage[] { RequestOf(key, schedule) }.ToAsyncEnumerable(),
                s_scheduler
            );
        }
        catch (ForecastingException refusal) when (refusal.Fault is Fault.InvalidInput or Fault.AlreadyExists)
        {
            // It would be refused again at every turn, and hold up the schedules behind it.
            LogSkipped(schedule.SeriesId, refusal.Message);
        }
    }

    private async Task<bool> HasDriftedAsync(Schedule schedule, CancellationToken stopping)
    {
        try
        {
            // A silent series keeps its last week's scores, and would be retrained on the same readings every day.
            var status = await StatusAsync(RecentDays);
            if (status.DayAhead is not { } recent || status.DataAge.ToTimeSpan() >= s_driftPause)
            {
                return false;
            }

            var whole = (await StatusAsync(RecentDays + ReferenceDays)).DayAhead ?? new();
            var earlier = whole.Count - recent.Count;
            return Math.Min(recent.Count, earlier) >= FewestHours
                && recent.Mae
                    > schedule.DriftRatio * ((whole.Mae * whole.Count) - (recent.Mae * recent.Count)) / earlier;
        }
        catch (RpcException deleted) when (deleted.StatusCode == StatusCode.NotFound)
        {
            return false;
        }

        Task<GetSeriesResponse> StatusAsync(int days) =>
            peers
                .Serving.GetSeriesAsync(
                    new() { SeriesId = schedule.SeriesId, ScoreDays = days },
                    cancellationToken: stopping
                )
                .ResponseAsync;
    }

    [LoggerMessage(
        EventId = 230,
        Level = LogLevel.Warning,
        Message = "Upkeep was cut short, and goes on at its next turn: {Problem}"
    )]
    private partial void LogCutShort(string problem);

    [LoggerMessage(
        EventId = 231,
        Level = LogLevel.Warning,
        Message = "The retraining of {SeriesId} was skipped this time: {Problem}"
    )]
    private partial void LogSkipped(string seriesId, string problem);
}
