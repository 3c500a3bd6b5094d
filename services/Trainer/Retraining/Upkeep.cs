using Forecasting.Client;
using Forecasting.Hosting;
using Forecasting.Series;
using Forecasting.V1;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Forecasting.Trainer;

/// <summary>The one function that a timer or Temporal calls: it starts due retraining and tidies operations. Two at once do no harm.</summary>
internal sealed partial class Upkeep(
    ScheduleStore schedules, OperationStore operations, OperationStarter starter, IOperationQueue queue, ForecastingClient peers, TrainerSettings settings, TimeProvider clock, ILogger<Upkeep> logger)
{
    private const int RecentDays = 7;
    private const int ReferenceDays = 56;

    /// <summary>Drift is judged only on at least this many hours on each side.</summary>
    private const int FewestHours = 72;

    private static readonly Caller s_scheduler = new("schedule", Scope.Admin);
    private static readonly TimeSpan s_driftLooks = TimeSpan.FromHours(1);
    private static readonly TimeSpan s_driftPause = TimeSpan.FromDays(1);

    /// <summary>The request that a schedule makes. Its id is the same for everyone who finds the schedule due.</summary>
    public static TrainRequest RequestOf(long key, Schedule schedule) => new()
    {
        RequestId = $"schedule/{key}/{schedule.LastRunTime?.Seconds}.{schedule.LastRunTime?.Nanos}",
        Plan = new() { Task = ForecastTask.Hourly, Method = schedule.Method, Promotion = Promotion.IfBetter },
        SeriesIds = { schedule.SeriesId },
    };

    public async Task RunAsync(CancellationToken stopping)
    {
        try
        {
            var now = clock.GetUtcNow();
            await operations.ExpireAsync(now.AddDays(-settings.KeepOperationsDays));

            // Even one marked as running may have no worker, if a restore brought it here.
            foreach (var row in operations.Unfinished())
            {
                await queue.DeliverAsync(row.Operation.Id);
            }

            foreach (var (key, schedule) in schedules.ToLookAt(now))
            {
                await LookAsync(key, schedule, now, stopping);
            }
        }
        catch (Exception failure) when (failure is ForecastingException or RpcException)
        {
            LogCutShort(failure.Message);
        }
    }

    private async Task LookAsync(long key, Schedule schedule, DateTimeOffset now, CancellationToken stopping)
    {
        var (after, lastRun) = (schedule.Clone(), schedule.LastRunTime.ToDateTimeOffset());
        if (now >= lastRun + schedule.Interval?.ToTimeSpan() || (schedule.DriftRatio > 0 && now >= lastRun + s_driftPause && await HasDriftedAsync(schedule, stopping)))
        {
            await starter.StartAsync(OperationKind.Train, new IMessage[] { RequestOf(key, schedule) }.ToAsyncEnumerable(), s_scheduler);
            after.LastRunTime = (lastRun = now).ToTimestamp();
        }

        DateTimeOffset?[] looks = [lastRun + schedule.Interval?.ToTimeSpan(), schedule.DriftRatio > 0 ? now + s_driftLooks : null];
        await schedules.LookedAsync(schedule, after, looks.Min()!.Value);
    }

    private async Task<bool> HasDriftedAsync(Schedule schedule, CancellationToken stopping)
    {
        try
        {
            var (recent, whole) = (await ScoresAsync(RecentDays), await ScoresAsync(RecentDays + ReferenceDays));
            var earlier = whole.Count - recent.Count;
            return Math.Min(recent.Count, earlier) >= FewestHours && recent.Mae > schedule.DriftRatio * ((whole.Mae * whole.Count) - (recent.Mae * recent.Count)) / earlier;
        }
        catch (RpcException deleted) when (deleted.StatusCode == StatusCode.NotFound)
        {
            return false;
        }

        async Task<V1.Scores> ScoresAsync(int days) =>
            (await peers.Serving.GetSeriesAsync(new() { SeriesId = schedule.SeriesId, ScoreDays = days }, cancellationToken: stopping)).DayAhead ?? new();
    }

    [LoggerMessage(EventId = 230, Level = LogLevel.Warning, Message = "Upkeep was cut short, and goes on at its next turn: {Problem}")]
    private partial void LogCutShort(string problem);
}
