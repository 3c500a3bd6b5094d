using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Series.Data;
using Forecasting.Serving.Intake;
using Forecasting.Serving.Models;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using NodaTime;

namespace Forecasting.Serving.Live;

/// <summary>A Forecaster that has observed a series up to some hour, with what is known of the hours after it.</summary>
internal sealed class HourlyState
{
    private readonly SeriesInfo _info;

    private HourlyState(ServedModel model, SeriesInfo info, HourlyForecaster forecaster, StoredHours ahead) =>
        (Model, _info, Forecaster, Ahead) = (model, info, forecaster, ahead);

    public ServedModel Model { get; }

    public HourlyForecaster Forecaster { get; }

    public StoredHours Ahead { get; }

    public long End => Forecaster.End.ToUnixTimeSeconds();

    /// <summary>The hours observed since a saved state that this one could be rebuilt from.</summary>
    public long UnsavedHours { get; set; }

    public int Bytes => Model.Bytes + Forecaster.Bytes + Ahead.Bytes;

    /// <summary>Builds the state from the store, as it will be once some changes are written.</summary>
    /// <param name="database">The store.</param>
    /// <param name="series">The series' key.</param>
    /// <param name="info">Its description.</param>
    /// <param name="model">The model.</param>
    /// <param name="end">The end of the last hour to observe.</param>
    /// <param name="trustedThrough">The latest end of a saved state that is still right, for this model and after the changes.</param>
    /// <param name="pending">The changes.</param>
    public static HourlyState Build(
        Database database,
        long series,
        SeriesInfo info,
        ServedModel model,
        long end,
        long trustedThrough,
        Amendment? pending = null
    )
    {
        var (calibrated, until) = ((CalibratedModel)model.Model, Instant.FromUnixTimeSeconds(end));
        var (restored, hours) = database.Read(session =>
        {
            var saved = CheckpointTable.Newest(session, series, Math.Min(end, trustedThrough)) is { } state
                ? HourlyForecaster.Restore(calibrated, info, state)
                : null;
            return (
                saved,
                StoredHours.Read(
                    session,
                    series,
                    (saved?.End ?? HourlyForecaster.FirstHourNeeded(calibrated, until)).ToUnixTimeSeconds()
                )
            );
        });
        hours.Add(pending?.Readings.Select(change => change.Row) ?? [], pending?.Weather ?? []);
        var built = new HourlyState(
            model,
            info,
            restored ?? HourlyForecaster.Start(calibrated, info, hours, until),
            hours
        )
        {
            UnsavedHours = restored is null ? int.MaxValue : 0,
        };
        built.Observe(end);
        return built;
    }

    public void Observe(long end)
    {
        UnsavedHours += (end - End) / 3600;
        Forecaster.Observe(Ahead, Instant.FromUnixTimeSeconds(end));
        Ahead.DropBefore(end);
    }

    /// <param name="request">What to forecast.</param>
    /// <param name="usesLaterWeather">Whether weather issued since the origin counts, as it does for a forecast made now.</param>
    public V1.Forecast Forecast(HourlyRequest request, bool usesLaterWeather)
    {
        var later =
            usesLaterWeather && Ahead.LatestIssue > request.Origin.ToUnixTimeSeconds()
                ? Instant.FromUnixTimeSeconds(Ahead.LatestIssue)
                : (Instant?)null;
        return Model.Label(
            Forecaster
                .Forecast(Ahead, request with { WeatherAsOf = later })
                .ToContract(_info, Model.Method, request.Origin, request.Levels)
        );
    }
}
