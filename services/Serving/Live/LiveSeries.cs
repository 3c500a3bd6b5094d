using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Serving.Models;
using Forecasting.Serving.Store;
using Forecasting.Storage;

namespace Forecasting.Serving.Live;

/// <summary>What memory holds of one series. It is only a cache: any of it can be dropped, and read again from the store.</summary>
/// <remarks>Whoever changes it holds its turn in <see cref="SeriesCache"/>.</remarks>
internal sealed class LiveSeries(SeriesRow row, V1.Forecast? latest, V1.Forecast? atDayStart)
{
    public SeriesRow Row { get; set; } = row;

    public SeriesInfo Info { get; set; } = row.Description.ToInfo();

    /// <summary>The newest issued forecast.</summary>
    public V1.Forecast? Latest { get; private set; } = latest;

    /// <summary>That forecast, unless the series has changed since.</summary>
    public V1.Forecast? Current => Row.OwesForecast ? null : Latest;

    /// <summary>The newest forecast issued from the start of <see cref="Latest"/>'s local day, or before.</summary>
    public V1.Forecast? AtDayStart { get; private set; } = atDayStart;

    /// <summary>The serving hourly model, once it has been needed.</summary>
    public ServedModel? Model { get; set; }

    /// <summary>The state at the last reading, once it has been needed.</summary>
    public HourlyState? State { get; set; }

    /// <summary>Roughly the memory that it holds.</summary>
    public int Bytes =>
        2_000
        + (((Latest?.Hours.Count ?? 0) + (AtDayStart?.Hours.Count ?? 0)) * 250)
        + (State?.Bytes ?? Model?.Bytes ?? 0);

    /// <exception cref="ForecastingException">There is no such series.</exception>
    public static LiveSeries Read(Session session, string id)
    {
        var row = SeriesTable.Get(session, id);
        var latest = ForecastLog.Newest(session, row.Key);
        return new(
            row,
            latest,
            latest is null
                ? null
                : ForecastLog.Newest(
                    session,
                    row.Key,
                    DayStart(Zones.Parse(row.Description.TimeZone), latest.OriginTime.Seconds)
                )
        );
    }

    /// <summary>The start of the local day that holds a time.</summary>
    public static long DayStart(NodaTime.DateTimeZone zone, long time) =>
        zone.StartOf(zone.DateOf(NodaTime.Instant.FromUnixTimeSeconds(time))).ToUnixTimeSeconds();

    public void Issued(V1.Forecast forecast)
    {
        var dayStart = DayStart(Info.Zone, forecast.OriginTime.Seconds);
        AtDayStart =
            forecast.OriginTime.Seconds <= dayStart ? forecast
            : Latest?.OriginTime.Seconds <= dayStart ? Latest
            : AtDayStart;
        Latest = forecast;
    }

    public ServedModel ServingModel(Database database) =>
        Model ??= database.Read(session => ServedModel.Serving(session, Row, V1.ForecastTask.Hourly));

    /// <summary>The state at the last reading, or null while there is no load.</summary>
    public HourlyState? CurrentState(Database database) =>
        State ??= Row.LoadEnd is { } end
            ? HourlyState.Build(database, Row.Key, Info, ServingModel(database), end, trustedThrough: end)
            : null;
}
