using Forecasting.Hosting.Contracts;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using NodaTime;

namespace Forecasting.Serving.Stations;

/// <summary>Gives what is stored of a station as the contract has it.</summary>
internal static class StationParts
{
    private const int ReadingsPerRead = 2_000;

    private static readonly Duration s_weatherPerRead = Duration.FromDays(2);

    /// <summary>At least one part. Each is read on its own, so a slow caller holds no snapshot open.</summary>
    public static IEnumerable<V1.SeriesData> Between(Database database, StationRow station, Instant start, Instant end)
    {
        var from = start;
        do
        {
            var readings = database.Read(session =>
                StationTable.Readings(session, station, from, end, ReadingsPerRead)
            );
            yield return new() { Station = station.Description, Readings = { readings } };
            from =
                readings.Count < ReadingsPerRead ? end : readings[^1].StartTime.ToInstant() + Duration.FromSeconds(1);
        } while (from < end);

        from = start;
        while (database.Read(session => WeatherTable.NextHour(session, station, from)) is { } next && next < end)
        {
            from = Instant.Min(end, next + s_weatherPerRead);
            yield return database.Read(session => Forecasts(session, station, next, from));
        }
    }

    /// <summary>All its readings, and its forecasts for the hours from a time on, as one part.</summary>
    public static V1.SeriesData WithComingWeather(Session session, StationRow station, Instant first)
    {
        var part = Forecasts(session, station, first, Instant.MaxValue);
        part.Readings.AddRange(StationTable.Readings(session, station, Instant.MinValue, Instant.MaxValue));
        return part;
    }

    private static V1.SeriesData Forecasts(Session session, StationRow station, Instant from, Instant to)
    {
        var values = WeatherTable.Between(session, station, from, to).SelectMany(hour => hour.ToValues());
        return new() { Station = station.Description, WeatherForecasts = { SeriesParts.ToContract(values) } };
    }
}
