using Forecasting.Client;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Serving.Stations;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using NodaTime;

namespace Forecasting.Serving.Readings;

/// <summary>
/// Gives what is stored of a series in parts. Each is read on its own, so a slow caller holds no snapshot open.
/// </summary>
internal sealed class SeriesReader(Database database)
{
    private const int ReadingsPerRead = 2_000;

    private static readonly Duration s_weatherPerRead = Duration.FromDays(2);

    public IEnumerable<V1.ReadSeriesResponse> Read(SeriesKey key, V1.ReadSeriesRequest request)
    {
        var series = database.Read(session => SeriesTable.Get(session, key));
        var start = request.StartTime?.ToInstant("start_time") ?? Instant.MinValue;
        var end = request.EndTime?.ToInstant("end_time") ?? Instant.MaxValue;
        var stations = request.IncludeStations ? database.Read(session => StationTable.Of(session, series)) : [];
        var stationParts = stations.SelectMany(station => StationParts.Between(database, station, start, end));
        return Readings(series, start, end, request.IncludeRevisions)
            .Concat(Weather(series, start, end))
            .Concat(stationParts.SelectMany(Responses));
    }

    private static IEnumerable<V1.ReadSeriesResponse> Responses(V1.SeriesData data) =>
        SeriesDataParts.Cut([data]).Select(part => new V1.ReadSeriesResponse { Part = part });

    private static V1.Revision ToRevision(SeriesRow series, ReadingRow old)
    {
        var revision = series.IsAnnual
            ? new V1.Revision { Year = old.ToYear() }
            : new V1.Revision { Reading = old.ToReading() };
        revision.Number = old.Revision;
        revision.ReceiveTime = old.Received.ToContract();
        return revision;
    }

    private IEnumerable<V1.ReadSeriesResponse> Readings(SeriesRow series, Instant from, Instant end, bool withRevisions)
    {
        while (from < end)
        {
            var readings = database.Read(session => ReadingTable.Between(session, series, from, end, ReadingsPerRead));
            var to = readings.Count < ReadingsPerRead ? end : series.EndOf(readings[^1].Start);
            var superseded = withRevisions
                ? database.Read(session => ReadingTable.Superseded(session, series, from, to))
                : [];
            foreach (var response in Responses(series.ToPart(readings)))
            {
                yield return response;
            }

            foreach (var revisions in SeriesDataParts.Runs(superseded.Select(old => ToRevision(series, old))))
            {
                yield return new() { Part = series.ToPart([]), Superseded = { revisions } };
            }

            from = to;
        }
    }

    private IEnumerable<V1.ReadSeriesResponse> Weather(SeriesRow series, Instant from, Instant end)
    {
        while (database.Read(session => WeatherTable.NextHour(session, series, from)) is { } next && next < end)
        {
            var to = Instant.Min(end, next + s_weatherPerRead);
            var hours = database.Read(session => WeatherTable.Between(session, series, next, to));
            var forecasts = SeriesParts.ToContract(hours.SelectMany(hour => hour.ToValues()));
            foreach (var response in Responses(new() { Series = series.Description, WeatherForecasts = { forecasts } }))
            {
                yield return response;
            }

            from = to;
        }
    }
}
