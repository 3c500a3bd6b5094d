using Forecasting.Hosting.Contracts;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Serving.Live;
using Forecasting.Serving.Models;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using NodaTime;

namespace Forecasting.Serving.Forecasts;

/// <summary>
/// Answers requests for hourly forecasts. Nothing that it computes is stored, so asking changes no later answer.
/// </summary>
internal sealed class HourlyForecasts(
    Database database,
    SeriesCache cache,
    ServingSettings settings,
    Staleness staleness,
    Limits limits,
    TimeProvider clock
)
{
    public async ValueTask<V1.Forecast> GetAsync(
        SeriesKey key,
        V1.GetHourlyForecastRequest request,
        CancellationToken cancellation
    )
    {
        // The usual request is for the issued forecast of a fresh series, and waits for nothing.
        if (
            WantsIssued(request)
            && cache.Peek(key) is { Current: { } issued, Row.UsableEnd: { } end }
            && !staleness.IsStale(end)
        )
        {
            return issued;
        }

        using var locked = await cache.LockAsync(key, cancellation);
        return Get(locked, request);
    }

    private static bool WantsIssued(V1.GetHourlyForecastRequest request) =>
        request is { Horizon: null, QuantileLevels.Count: 0, ModelVersion: 0, OriginTime: null, Explain: false };

    private static Finding Hindsight(ServedModel model, Instant origin)
    {
        var wasTrainedOnIt = model.Version > 0 && origin < ((CalibratedModel)model.Model).TrainedUntil;
        var training = wasTrainedOnIt ? ", and the model was trained on some of these hours" : "";
        var message =
            $"The origin is in the past, so later corrections and measured weather are used{training}. "
            + "ListIssuedForecasts has what was said then.";
        return Finding.Warning(Codes.Hindsight, message);
    }

    private V1.Forecast Get(SeriesLock locked, V1.GetHourlyForecastRequest request)
    {
        var series = locked.ReadCurrent();
        var row = series.Row;
        row.Require(V1.ForecastTask.Hourly);
        var loadEnd = row.LoadEnd ?? throw row.NoLoad();
        var origin = request.OriginTime?.ToInstant("origin_time") ?? DefaultOrigin(row, loadEnd);
        var forecast =
            WantsIssued(request) && series.Current?.OriginTime.ToInstant() == origin
                ? series.Current
                : Compute(locked, request, origin);
        return request.OriginTime is null ? staleness.Label(forecast, row.UsableEnd!.Value) : forecast;
    }

    /// <summary>
    /// The end of the load. A silent feed is bridged to the present hour while a forecast can reach that; an older
    /// series is history, and is forecast from its end.
    /// </summary>
    private Instant DefaultOrigin(SeriesRow series, Instant loadEnd)
    {
        var step = series.Info.Step;
        var present = step.After(loadEnd, step.Between(loadEnd, clock.Now()));
        var isInReach = (present - loadEnd).TotalDays <= limits.HorizonDays;
        return staleness.IsStale(loadEnd) && isInReach ? present : loadEnd;
    }

    private V1.Forecast Compute(SeriesLock locked, V1.GetHourlyForecastRequest request, Instant origin)
    {
        var row = locked.Series.Row;
        var horizon = request.Horizon is null ? Horizon.Hours(settings.IssuedHours) : request.Horizon.ToHorizon(limits);
        var wanted = new HourlyRequest(origin, horizon, QuantileLevels.Of(request.QuantileLevels))
        {
            Explain = request.Explain,
        };
        var isPinned = request.ModelVersion != 0;
        var isPast = origin < row.LoadEnd;
        var isForNow = request.OriginTime is null;
        var model = isPinned
            ? database.Read(session => ServedModel.Pinned(session, row, V1.ForecastTask.Hourly, request.ModelVersion))
            : locked.Model;
        var state = isPinned || isPast ? Rebuild(row, model, origin, isPinned) : locked.CurrentState();
        var forecast = state.Forecast(wanted, usesLaterWeather: isForNow);
        if (isPast)
        {
            forecast.Findings.Add(Hindsight(model, origin).ToContract());
        }

        if (isForNow && LateReadings.DayAheadPassed(horizon, origin, clock.Now(), row.Info.Zone) is { } passed)
        {
            forecast.Findings.Add(passed.ToContract());
        }

        return forecast;
    }

    /// <summary>A forecaster of its own, at the last reading before an origin.</summary>
    private HourlyState Rebuild(SeriesRow series, ServedModel model, Instant origin, bool isPinned)
    {
        var latestStart = series.Info.Step.After(origin, -1);
        var newest = database.Read(session => ReadingTable.NewestLoads(session, series, latestStart, count: 1));
        var end = newest is [var start] ? series.EndOf(start) : throw series.NoLoad();

        // Checkpoints are of the serving model alone.
        return HourlyState.Build(database, series, model, end, trustedThrough: isPinned ? Instant.MinValue : end);
    }
}
