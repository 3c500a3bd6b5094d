using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Models.Backtesting;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.Serving.Live;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using NodaTime;

namespace Forecasting.Serving.Intake;

/// <summary>Works out what a request's values change, and has that written.</summary>
internal sealed class Appender(
    Database database,
    SeriesWriter writer,
    ServingSettings settings,
    ServingMetrics metrics,
    Limits limits,
    TimeProvider clock
)
{
    private const long Hour = 3600;

    /// <summary>Stores values, and returns the receipt with the series' newest forecast.</summary>
    /// <param name="request">The values.</param>
    /// <param name="isUpload">Whether they are part of an upload, which issues its forecast at its end.</param>
    /// <param name="cancellation">Stops the wait for the series' turn.</param>
    public async Task<(V1.Receipt Receipt, V1.Forecast? Forecast)> AppendAsync(
        V1.AppendReadingsRequest request,
        bool isUpload,
        CancellationToken cancellation
    )
    {
        var ((receipt, amendment), _, latest) = await writer.ChangeAsync(
            request.SeriesId,
            live => Plan(live, request, isUpload),
            cancellation
        );
        metrics.Received(receipt, amendment);
        return (receipt, latest);
    }

    /// <summary>Issues the forecast that ends an upload, unless nothing has changed since the last one.</summary>
    public Task FinishUploadAsync(string id, CancellationToken cancellation) =>
        writer.ChangeAsync(
            id,
            live =>
                (
                    live.Row.OwesForecast
                        ? new SeriesChange(live.Row, _ => { }) { Cause = V1.IssueCause.Upload }
                        : null,
                    0
                ),
            cancellation
        );

    /// <summary>A stored reading with the fields that a new one sets.</summary>
    private static V1.Reading Merged(V1.Reading? stored, V1.Reading values)
    {
        var merged = stored?.Clone() ?? new();
        if (values.HasLoad)
        {
            merged.Load = values.Load;
        }

        foreach (var (name, value) in values.Inputs())
        {
            merged.SetInput(name, value);
        }

        return merged;
    }

    /// <summary>A message's own equality takes zero and unset for the same, which a reading and a gap are not.</summary>
    private static bool AreSame(V1.Reading values, V1.Reading? stored) =>
        values.LoadOrGap().Equals(stored?.LoadOrGap() ?? double.NaN)
        && values.Inputs().SequenceEqual(stored?.Inputs() ?? []);

    /// <summary>The hour as the newest of some forecasts from an origin up to a time had it.</summary>
    private static V1.HourForecast? Expected(List<V1.Forecast> oldestFirst, long start, long latestOrigin) =>
        oldestFirst.FindLast(forecast => forecast.OriginTime.Seconds <= latestOrigin) is { } forecast
        && (start - forecast.OriginTime.Seconds) / Hour is var lead
        && lead < forecast.Hours.Count
            ? forecast.Hours[(int)lead]
            : null;

    private (SeriesChange?, (V1.Receipt, Amendment)) Plan(
        LiveSeries live,
        V1.AppendReadingsRequest request,
        bool isUpload
    )
    {
        var now = clock.GetUtcNow().ToUnixTimeSeconds();
        var vetting = new Vetting(live, now, isUpload, limits);
        var (readings, weather) = (vetting.Readings(request), vetting.Weather(request));
        var amendment = new Amendment(Changes(live, readings, request.Replace, now), Changes(live, weather));
        var receipt = vetting.Receipt;
        (receipt.StoredCount, receipt.UnchangedCount) = (
            amendment.Count,
            readings.Count + weather.Count - amendment.Count
        );
        if (amendment.Count == 0)
        {
            return (null, (receipt, amendment));
        }

        var (before, key) = (live.Row.LoadEnd, live.Row.Key);
        var row = live.Row with { LoadEnd = LoadEnd(live, amendment.Readings), Phase = vetting.Phase };
        var cause =
            isUpload ? V1.IssueCause.Unspecified
            : row.LoadEnd > (before ?? long.MinValue) ? V1.IssueCause.Reading
            : amendment.Readings is [var first, ..] && first.Row.Start < before ? V1.IssueCause.Correction
            : V1.IssueCause.Weather;

        // A withdrawn last reading moves the end back to the load before it.
        var voidAfter = Math.Min(amendment.Earliest, row.LoadEnd < before ? row.LoadEnd.Value : long.MaxValue);
        return (
            new(row, session => amendment.Write(session, key))
            {
                Amendment = amendment,
                VoidAfter = voidAfter,
                Cause = cause,
            },
            (receipt, amendment)
        );
    }

    private List<ReadingChange> Changes(
        LiveSeries live,
        List<(long Start, V1.Reading Values)> readings,
        bool replace,
        long now
    )
    {
        if (readings.Count == 0)
        {
            return [];
        }

        // The usual reading is the next one, and needs nothing from the store.
        var (first, last, key) = (readings[0].Start, readings[^1].Start, live.Row.Key);
        var isNext = live.State is not null && first >= live.Row.LoadEnd;
        Func<long, ReadingRow?> stored = isNext ? live.State!.Ahead.Row : ReadStored(key, readings).GetValueOrDefault;
        List<V1.Forecast> issued =
            live.Latest is not { } latest ? []
            : first >= latest.OriginTime.Seconds ? [live.AtDayStart ?? latest, latest]
            :
            [
                .. database
                    .Read(session =>
                        ForecastLog.OfSeries(
                            session,
                            key,
                            0,
                            first - (settings.IssuedHours * Hour),
                            last + 1,
                            int.MaxValue
                        )
                    )
                    .Select(entry => entry.Forecast),
            ];

        var changes = new List<ReadingChange>(readings.Count);
        for (int i = 0, next; i < readings.Count; i = next)
        {
            // Of repeats within a request, later values win.
            var (start, old) = (readings[i].Start, stored(readings[i].Start));
            var values = old?.Values;
            for (next = i; next < readings.Count && readings[next].Start == start; next++)
            {
                values = Merged(replace ? null : values, readings[next].Values);
            }

            if (AreSame(values!, old?.Values))
            {
                continue;
            }

            // Weather sent ahead for an hour is simply overtaken; anything said of an hour that had passed is kept.
            var isCorrection = old is not null && (old.Values.HasLoad || start < live.Row.LoadEnd);
            var expected =
                values!.HasLoad && old?.Values.HasLoad != true && issued.Count > 0
                    ? new Expectations(
                        Expected(issued, start, start),
                        Expected(issued, start, LiveSeries.DayStart(live.Info.Zone, start))
                    )
                    : default;
            changes.Add(
                new(
                    new(start, values, isCorrection ? old!.Revision + 1 : old?.Revision ?? 0, now),
                    isCorrection,
                    expected
                )
            );
        }

        return changes;
    }

    private Dictionary<long, ReadingRow> ReadStored(long key, List<(long Start, V1.Reading Values)> readings) =>
        database.Read(session =>
        {
            var isDense = (readings[^1].Start - readings[0].Start) / Hour <= 48L * readings.Count;
            var rows = isDense
                ? ReadingTable.Between(session, key, readings[0].Start, readings[^1].Start + 1)
                : readings
                    .DistinctBy(reading => reading.Start)
                    .SelectMany(reading => ReadingTable.Between(session, key, reading.Start, reading.Start + 1));
            return rows.ToDictionary(row => row.Start);
        });

    private List<WeatherRow> Changes(LiveSeries live, List<WeatherRow> weather)
    {
        if (weather.Count == 0)
        {
            return [];
        }

        var rows = database.Read(session =>
            WeatherTable.Between(
                session,
                live.Row.Key,
                weather.Min(row => row.Start),
                weather.Max(row => row.Start) + 1
            )
        );
        var (stored, issues) = (
            rows.ToDictionary(row => (row.Start, row.Issued), row => row.Values),
            rows.ToLookup(row => row.Start, row => row.Values)
        );

        // A repeat of undated weather has a later time of arrival, so it is known by its values.
        return
        [
            .. weather
                .GroupBy(row => (row.Start, row.Issued))
                .OrderBy(hour => hour.Key)
                .Select(hour =>
                    hour.First() with
                    {
                        Values = hour.Aggregate(stored.GetValueOrDefault(hour.Key), (values, row) =>
                            Merged(values, row.Values)
                        )!,
                    }
                )
                .Where(row =>
                    !AreSame(
                        row.Values,
                        row.IsUndated
                            ? issues[row.Start].LastOrDefault()
                            : stored.GetValueOrDefault((row.Start, row.Issued))
                    )
                ),
        ];
    }

    private long? LoadEnd(LiveSeries live, List<ReadingChange> changes)
    {
        if (live.Row.Description.Resolution == V1.Resolution.Year)
        {
            return null;
        }

        var (zone, end) = (live.Info.Zone, live.Row.LoadEnd);
        if (changes.Exists(change => change.IsCorrection && !change.Row.Values.HasLoad))
        {
            var withdrawn = changes
                .Where(change => !change.Row.Values.HasLoad)
                .Select(change => change.Row.Start)
                .ToList();
            end = database
                .Read(session => ReadingTable.NewestLoads(session, live.Row.Key, long.MaxValue, withdrawn.Count + 1))
                .Except(withdrawn)
                .Select(start => (long?)EndOf(start))
                .FirstOrDefault();
        }

        return changes.FindLast(change => change.Row.Values.HasLoad) is { } newest
            ? Math.Max(end ?? long.MinValue, EndOf(newest.Row.Start))
            : end;

        long EndOf(long start) =>
            live.Row.Description.Resolution == V1.Resolution.Hour
                ? start + Hour
                : zone.StartOf(zone.DateOf(Instant.FromUnixTimeSeconds(start)).PlusDays(1)).ToUnixTimeSeconds();
    }
}
