using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Serving.Forecasts;
using Forecasting.Serving.Intake;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using Google.Protobuf;

namespace Forecasting.Serving.Live;

/// <summary>A change to one series.</summary>
/// <param name="Row">Its row afterwards.</param>
/// <param name="Write">Writes the rest of it.</param>
internal sealed record SeriesChange(SeriesRow Row, Action<Session> Write)
{
    /// <summary>New readings and weather.</summary>
    public Amendment? Amendment { get; init; }

    /// <summary>The Forecaster's state is void after this time: the start of the earliest hour changed, or the dawn of time for a new model or calendar.</summary>
    public long VoidAfter { get; init; } = long.MaxValue;

    /// <summary>Why a forecast follows. None does when it is unspecified.</summary>
    public V1.IssueCause Cause { get; init; }
}

/// <summary>Makes every change to a series: one transaction writes it, the new state and the forecast, unless the series has moved meanwhile.</summary>
internal sealed class SeriesWriter(
    Database database,
    SeriesCache cache,
    ServingSettings settings,
    Staleness staleness,
    ServingMetrics metrics,
    TimeProvider clock
)
{
    /// <summary>A state is far larger than a reading, so it is saved once in this many hours, and the rest are replayed.</summary>
    private const int HoursPerCheckpoint = 24;

    /// <summary>Plans a change from what memory holds, and again from the store whenever that turns out to be stale.</summary>
    /// <param name="id">The series.</param>
    /// <param name="plan">Gives the change, or null for none, and a result. It may set the series' <c>Info</c> and <c>Model</c> to what they will be.</param>
    /// <param name="cancellation">Stops the wait for a turn. A change that has begun is seen through.</param>
    /// <returns>The result, and the series' row and newest forecast once the change is on disk.</returns>
    public async Task<(T Result, SeriesRow Row, V1.Forecast? Latest)> ChangeAsync<T>(
        string id,
        Func<LiveSeries, (SeriesChange? Change, T Result)> plan,
        CancellationToken cancellation
    )
    {
        using var turn = await cache.TakeAsync(id, cancellation);
        while (true)
        {
            var (live, isSettled) = (turn.Series, false);
            try
            {
                var (change, result) = plan(live);
                isSettled = change is null ? IsCurrent(live.Row) : await TryCommitAsync(live, change);
                if (isSettled)
                {
                    return (result, live.Row, live.Current);
                }
            }
            catch (ForecastingException refusal)
                when (refusal.Fault is not (Fault.Unavailable or Fault.Overloaded) && !IsCurrent(live.Row))
            {
                // The refusal was of a series that has since moved.
            }
            finally
            {
                if (!isSettled)
                {
                    turn.Forget();
                }
            }

            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Reads a series as it stands in the store.</summary>
    public async Task<T> ReadAsync<T>(string id, Func<LiveSeries, T> read, CancellationToken cancellation) =>
        (await ChangeAsync<T>(id, live => (null, read(live)), cancellation)).Result;

    private bool IsCurrent(SeriesRow row) =>
        !database.IsShared || database.Read(session => SeriesTable.IsCurrent(session, row));

    private async Task<bool> TryCommitAsync(LiveSeries live, SeriesChange change)
    {
        var (before, after) = (live.Row, change.Row with { Stamp = Random.Shared.NextInt64() });
        var forecast = Advance(live, change) is { } state ? Issue(state, after.Sequence + 1, change.Cause) : null;
        var checkpoint =
            live.State is { } due && IsCheckpointDue(due, before.Key)
                ? (due.End, State: due.Forecaster.SaveState())
                : default;
        var body = forecast?.ToByteArray();
        var matters = change.Amendment is not null || change.Cause != V1.IssueCause.Unspecified;
        after = after with
        {
            Sequence = forecast?.Sequence ?? after.Sequence,
            OwesForecast = forecast is null && (before.OwesForecast || matters),
        };
        var won = await database.WriteAsync(session =>
        {
            if (!SeriesTable.TryAdvance(session, before, after))
            {
                return false;
            }

            change.Write(session);
            if (change.VoidAfter < before.LoadEnd)
            {
                CheckpointTable.Forget(session, before.Key, change.VoidAfter);
            }

            if (checkpoint.State is not null)
            {
                CheckpointTable.Write(session, before.Key, checkpoint.End, checkpoint.State);
            }

            if (forecast is not null)
            {
                ForecastLog.Add(session, before.Key, forecast, body!);
            }

            return true;
        });
        if (won)
        {
            live.Row = after;
            live.State?.UnsavedHours = checkpoint.State is null ? live.State.UnsavedHours : 0;
            if (forecast is not null)
            {
                live.Issued(forecast);
                metrics.Issued(forecast);
            }
        }

        return won;
    }

    /// <summary>Each series has its own hour of the day, so that a fleet's checkpoints do not all fall together.</summary>
    private static bool IsCheckpointDue(HourlyState state, long series) =>
        state.UnsavedHours >= HoursPerCheckpoint
        || (state.UnsavedHours > 0 && ((state.End / 3600) + series) % HoursPerCheckpoint == 0);

    /// <summary>Brings the state in memory up to the change, and returns it if a forecast is to follow.</summary>
    private HourlyState? Advance(LiveSeries live, SeriesChange change)
    {
        var issues =
            change.Cause != V1.IssueCause.Unspecified && change.Row.Description.Resolution == V1.Resolution.Hour;
        if (change.VoidAfter < live.Row.LoadEnd || (!issues && change.Amendment is not null))
        {
            live.State = null;
        }

        if (!issues || change.Row.LoadEnd is not { } end)
        {
            return null;
        }

        if (live.State is not { } state)
        {
            return live.State = HourlyState.Build(
                database,
                live.Row.Key,
                live.Info,
                live.ServingModel(database),
                end,
                change.VoidAfter,
                change.Amendment
            );
        }

        state.Ahead.Add(
            change.Amendment?.Readings.Select(reading => reading.Row) ?? [],
            change.Amendment?.Weather ?? []
        );
        state.Observe(end);
        return state;
    }

    private V1.Forecast? Issue(HourlyState state, long sequence, V1.IssueCause cause)
    {
        try
        {
            var forecast = state.Forecast(
                new(state.Forecaster.End, Horizon.Hours(settings.IssuedHours), QuantileLevels.Default),
                usesLaterWeather: true
            );
            (forecast.Sequence, forecast.Cause, forecast.IssueTime) = (sequence, cause, clock.Now().ToContract());
            return staleness.Label(forecast, state.End);
        }
        catch (ForecastingException impossible) when (impossible.Fault == Fault.NotReady)
        {
            // Every recent reading has been screened out. The change is still stored, and asking for a forecast gives the reason.
            return null;
        }
    }
}
