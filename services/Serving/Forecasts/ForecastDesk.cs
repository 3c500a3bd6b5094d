using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Models.Annual;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Holidays;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using Forecasting.Serving.Intake;
using Forecasting.Serving.Live;
using Forecasting.Serving.Models;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using NodaTime;

namespace Forecasting.Serving.Forecasts;

/// <summary>Answers requests for forecasts. Nothing that it computes is issued or stored, so asking changes no later answer.</summary>
internal sealed class ForecastDesk(
    Database database,
    SeriesCache cache,
    SeriesWriter series,
    ServingSettings settings,
    Staleness staleness,
    Limits limits,
    TimeProvider clock
)
{
    private const long Hour = 3600;

    public ValueTask<V1.Forecast> HourlyAsync(V1.GetHourlyForecastRequest request, CancellationToken cancellation) =>
        WantsIssued(request)
        && cache.PeekLatest(request.SeriesId) is { } latest
        && !staleness.IsStale(latest.OriginTime.Seconds)
            ? new(latest)
            : new(series.ReadAsync(request.SeriesId, live => Hourly(live, request), cancellation));

    public V1.Forecast Annual(V1.GetAnnualForecastRequest request)
    {
        var (horizon, levels) = (
            ForecastContract.HorizonYears(request.HorizonYears, limits),
            QuantileLevels.Of(request.QuantileLevels)
        );
        var (served, history) = Read(request.SeriesId, V1.ForecastTask.Annual, request.ModelVersion);
        var model = AnnualForecaster.Observe((IAnnualModel)served.Model, (AnnualSeries)history);
        var forecast = AnnualForecaster.Forecast(model, horizon, levels);
        forecast = forecast with { Findings = [.. Screener.Leaps(model.History), .. forecast.Findings] };
        return served.Label(
            forecast.ToContract(
                history.Info,
                served.Method,
                Instant.FromUtc(forecast.Years[0].Year, 1, 1, 0, 0),
                levels
            )
        );
    }

    public V1.Forecast Holidays(V1.GetHolidayForecastRequest request)
    {
        var levels = QuantileLevels.Of(request.QuantileLevels);
        var (served, history) = Read(request.SeriesId, V1.ForecastTask.Holidays, request.ModelVersion);
        var origin = history.LoadCount > 0 ? history.EndOfLoad() : throw NoLoad(request.SeriesId);
        var holidays = HolidayForecaster.Coming(
            history.Info,
            origin,
            Date(request.FirstDate, "first_date"),
            Date(request.LastDate, "last_date")
        );
        var forecast = HolidayForecaster
            .Forecast((IHolidayModel)served.Model, history, origin, holidays, levels)
            .ToContract(history.Info, served.Method, origin, levels);
        return staleness.Label(served.Label(forecast), origin.ToUnixTimeSeconds());

        static LocalDate? Date(string text, string field) => text.Length == 0 ? null : LocalDays.ParseIso(text, field);
    }

    private static bool WantsIssued(V1.GetHourlyForecastRequest request) =>
        request is { Horizon: null, QuantileLevels.Count: 0, ModelVersion: 0, OriginTime: null, Explain: false };

    private static ForecastingException NoLoad(string id) =>
        new(Codes.NoLoad, $"The series '{id}' has no load before the origin. Send readings first.", Fault.NotReady);

    private V1.Forecast Hourly(LiveSeries live, V1.GetHourlyForecastRequest request)
    {
        live.Row.Require(V1.ForecastTask.Hourly);
        var end = live.Row.LoadEnd ?? throw NoLoad(request.SeriesId);
        var isStale = request.OriginTime is null && staleness.IsStale(end);

        // Stale data are bridged to the present hour while a forecast can reach it. Older ones are history, and forecast from their end.
        var age = (clock.GetUtcNow().ToUnixTimeSeconds() - end) / Hour;
        var origin = request.OriginTime?.ToInstant("origin_time")
            ?? Instant.FromUnixTimeSeconds(isStale && age <= limits.HorizonDays * 24 ? end + (age * Hour) : end);
        var forecast =
            WantsIssued(request)
            && live.Current is { } latest
            && latest.OriginTime.Seconds == origin.ToUnixTimeSeconds()
                ? latest
                : Compute(live, request, origin);
        return isStale ? staleness.Label(forecast, end) : forecast;
    }

    private V1.Forecast Compute(LiveSeries live, V1.GetHourlyForecastRequest request, Instant origin)
    {
        var horizon = request.Horizon is null ? Horizon.Hours(settings.IssuedHours) : request.Horizon.ToHorizon(limits);
        var wanted = new HourlyRequest(origin, horizon, QuantileLevels.Of(request.QuantileLevels))
        {
            Explain = request.Explain,
        };
        var (row, seconds) = (live.Row, origin.ToUnixTimeSeconds());
        if (request.ModelVersion == 0 && seconds >= row.LoadEnd)
        {
            return live.CurrentState(database)!.Forecast(wanted, usesLaterWeather: request.OriginTime is null);
        }

        var model =
            request.ModelVersion == 0
                ? live.ServingModel(database)
                : database.Read(session =>
                    ServedModel.Pinned(session, row, V1.ForecastTask.Hourly, request.ModelVersion)
                );
        var end = database.Read(session => ReadingTable.NewestLoads(session, row.Key, seconds - Hour + 1, 1))
            is [var start]
            ? start + Hour
            : throw NoLoad(request.SeriesId);
        var forecast = HourlyState
            .Build(
                database,
                row.Key,
                live.Info,
                model,
                end,
                trustedThrough: request.ModelVersion == 0 ? end : long.MinValue
            )
            .Forecast(wanted, request.OriginTime is null);
        if (seconds < row.LoadEnd)
        {
            var seen =
                model.Version > 0 && origin < ((CalibratedModel)model.Model).TrainedUntil
                    ? ", and the model was trained on some of these hours"
                    : "";
            forecast.Findings.Add(
                Finding
                    .Warning(
                        Codes.Hindsight,
                        $"The origin is in the past, so later corrections and measured weather are used{seen}. ListIssuedForecasts has what was said then."
                    )
                    .ToContract()
            );
        }

        return forecast;
    }

    /// <summary>A whole series with the model that is to forecast it.</summary>
    private (ServedModel Model, LoadSeries History) Read(string id, V1.ForecastTask task, int pinned) =>
        database.Read(session =>
        {
            var row = SeriesTable.Get(session, id);
            row.Require(task);
            var data = SeriesRegistry.Part(row, ReadingTable.Between(session, row.Key, long.MinValue));
            data.WeatherForecasts.AddRange(
                SeriesParts.ToContract(
                    WeatherTable.Between(session, row.Key, row.LoadEnd ?? 0).SelectMany(hour => hour.ToValues())
                )
            );
            var history = SeriesAssembler.Assemble([data], limits)[0];
            var model =
                pinned != 0
                    ? ServedModel.Pinned(session, row, task, pinned)
                    : ServedModel.Serving(session, row, task, baseline =>
                        history.LoadCount > 0
                            ? ModelFactory.Fit(baseline, history, screen: true, FitContext.Alone(baseline)).Model
                            : throw NoLoad(id)
                    );
            return (model, history);
        });
}
