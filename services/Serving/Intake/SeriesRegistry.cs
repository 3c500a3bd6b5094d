using Forecasting.Client;
using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Models.Backtesting;
using Forecasting.Series.Calendars;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Scoring;
using Forecasting.Series.Screening;
using Forecasting.Serving.Live;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using Google.Protobuf.WellKnownTypes;

namespace Forecasting.Serving.Intake;

/// <summary>Creates, changes, describes, reads and deletes series.</summary>
internal sealed class SeriesRegistry(Database database, SeriesCache cache, SeriesWriter writer, TimeProvider clock)
{
    private const int DefaultScoreDays = 7;
    private const int MostScoreDays = 3_660;
    private const int ReadingsPerRead = 2_000;
    private const long WeatherSecondsPerRead = 48 * 3600;

    // Each forecast carries the unit, and each part of a series the whole description.
    private const int LongestUnit = 200;
    private const int LargestDescription = 500_000;

    /// <summary>Makes sure that a series exists, and says whether it has the description given.</summary>
    /// <exception cref="ForecastingException">The description is not valid.</exception>
    public async Task<(SeriesRow Row, bool Matches)> EnsureAsync(V1.Series? series, V1.Resolution resolution)
    {
        var description = Checked(series, resolution);
        var row = database.Read(session => SeriesTable.Find(session, description.Id))
            ?? await database.WriteAsync(session => SeriesTable.Ensure(session, description));
        return (row, row.Description.Equals(description));
    }

    /// <summary>Makes sure that an upload's series exists, and warns if the upload says something else of it.</summary>
    /// <exception cref="ForecastingException">The description is not valid, or has another unit.</exception>
    public async Task<Finding?> AdmitAsync(V1.SeriesData first)
    {
        var (row, _) = await EnsureAsync(first.Series, SeriesInfoContract.ResolutionOf(first));
        row.RequireUnit(first.Series.Unit, "The upload");
        var sent = first.Series.FilledFrom(row.Description);
        return Checked(sent, sent.Resolution).Equals(row.Description)
            ? null
            : Finding.Warning(
                Codes.DescriptionKept,
                "The series exists, and keeps its own description rather than the one sent. UpdateSeries changes it, as does --update on the command line."
            );
    }

    public async Task<SeriesRow> UpdateAsync(V1.Series? series, CancellationToken cancellation) =>
        (
            await writer.ChangeAsync(
                series?.Id ?? "",
                live =>
                {
                    var stored = live.Row.Description;
                    var description = Checked(
                        series,
                        series!.Resolution == V1.Resolution.Unspecified ? stored.Resolution : series.Resolution
                    );
                    if (description.TimeZone != stored.TimeZone || description.Resolution != stored.Resolution)
                    {
                        throw new ForecastingException(
                            Codes.SeriesFixed,
                            $"The series '{stored.Id}' keeps its zone, {stored.TimeZone}, and its resolution. For others, create a new series.",
                            Fault.NotReady
                        )
                        {
                            Field = "series",
                        };
                    }

                    live.Info = description.ToInfo();
                    return (
                        description.Equals(stored)
                            ? null
                            : new SeriesChange(live.Row with { Description = description }, _ => { })
                            {
                                VoidAfter = long.MinValue,
                                Cause = V1.IssueCause.SeriesUpdate,
                            },
                        0
                    );
                },
                cancellation
            )
        ).Row;

    public async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        using var turn = await cache.TakeAsync(id, cancellation);
        turn.Forget();
        await database.WriteAsync(session => SeriesTable.Delete(session, SeriesTable.Get(session, id).Key));
    }

    /// <summary>A series with its live scores. Readings that are certainly bad are not scored.</summary>
    public V1.GetSeriesResponse Status(string id, int scoreDays) =>
        database.Read(session =>
        {
            if (scoreDays is < 0 or > MostScoreDays)
            {
                throw new ForecastingException(
                    Codes.InvalidScoreDays,
                    $"{scoreDays} days cannot be scored. Ask for 1 to {MostScoreDays:N0}."
                )
                {
                    Field = "score_days",
                };
            }

            var row = SeriesTable.Get(session, id);
            var response = new V1.GetSeriesResponse { Stored = row.ToContract() };
            if (row.LoadEnd is not { } end)
            {
                return response;
            }

            response.DataAge = Duration.FromTimeSpan(TimeSpan.FromSeconds(clock.GetUtcNow().ToUnixTimeSeconds() - end));
            var from = end - ((scoreDays == 0 ? DefaultScoreDays : scoreDays) * 86_400L);
            var context = from - (LoadRules.ContextHours * 3600L);
            var hours =
                row.Description.Resolution == V1.Resolution.Hour
                    ? ReadingTable.Outcomes(session, row.Key, context)
                    : [];
            var load = Enumerable.Repeat(double.NaN, (int)((end - context) / 3600)).ToArray();
            hours.ForEach(hour => load[(hour.Start - context) / 3600] = hour.Load);
            var verdicts = new Verdict[load.Length];
            LoadRules.Judge(load, verdicts);
            hours.RemoveAll(hour => hour.Start < from || verdicts[(hour.Start - context) / 3600].IsBad());
            response.HourAhead = Scores
                .Of([.. hours.Select(hour => hour.HourAhead).OfType<Outcome>()], QuantileLevels.Default)
                ?.ToContract();
            response.DayAhead = Scores
                .Of([.. hours.Select(hour => hour.DayAhead).OfType<Outcome>()], QuantileLevels.Default)
                ?.ToContract();
            return response;
        });

    /// <summary>What is stored, in parts that are each read on their own, so that a slow reader holds no snapshot open.</summary>
    public IEnumerable<V1.ReadSeriesResponse> Read(V1.ReadSeriesRequest request)
    {
        var row = database.Read(session => SeriesTable.Get(session, request.SeriesId));
        var isAnnual = row.Description.Resolution == V1.Resolution.Year;
        var (start, end) = (
            Bound(request.StartTime, "start_time") ?? long.MinValue,
            Bound(request.EndTime, "end_time") ?? long.MaxValue
        );
        for (var from = start; from < end; )
        {
            var readings = database.Read(session => ReadingTable.Between(session, row.Key, from, end, ReadingsPerRead));
            var to = readings.Count < ReadingsPerRead ? end : readings[^1].Start + 1;
            var superseded = request.IncludeRevisions
                ? database.Read(session => ReadingTable.Superseded(session, row.Key, from, to))
                : [];
            foreach (var part in SeriesDataParts.Cut([Part(row, readings)]))
            {
                yield return new() { Part = part };
            }

            foreach (var revisions in SeriesDataParts.Runs(superseded.Select(Revision)))
            {
                yield return new()
                {
                    Part = new() { Series = row.Description },
                    Superseded = { revisions },
                };
            }

            from = to;
        }

        for (
            var from = start;
            database.Read(session => WeatherTable.NextHour(session, row.Key, from)) is { } next && next < end;

        )
        {
            from = Math.Min(end, next + WeatherSecondsPerRead);
            var weather = database
                .Read(session => WeatherTable.Between(session, row.Key, next, from))
                .SelectMany(hour => hour.ToValues());
            foreach (
                var part in SeriesDataParts.Cut([
                    new() { Series = row.Description, WeatherForecasts = { SeriesParts.ToContract(weather) } },
                ])
            )
            {
                yield return new() { Part = part };
            }
        }

        long? Bound(Timestamp? time, string field) =>
            time is null ? null
            : isAnnual ? time.ToInstant(field).InUtc().Year
            : time.ToInstant(field).ToUnixTimeSeconds();

        V1.Revision Revision(ReadingRow old)
        {
            var revision = isAnnual
                ? new V1.Revision { Year = old.ToYear() }
                : new V1.Revision { Reading = old.ToReading() };
            (revision.Number, revision.ReceiveTime) = (old.Revision, new() { Seconds = old.Received });
            return revision;
        }
    }

    /// <summary>Stored readings as the contract has them.</summary>
    public static V1.SeriesData Part(SeriesRow series, IEnumerable<ReadingRow> readings) =>
        series.Description.Resolution == V1.Resolution.Year
            ? new() { Series = series.Description, Years = { readings.Select(reading => reading.ToYear()) } }
            : new() { Series = series.Description, Readings = { readings.Select(reading => reading.ToReading()) } };

    /// <summary>A description in its one spelling, once its zone and calendar are known to exist.</summary>
    private static V1.Series Checked(V1.Series? series, V1.Resolution resolution)
    {
        var info = series.ToInfo();
        if (info.Unit.Length > LongestUnit || series!.CalculateSize() > LargestDescription)
        {
            var message =
                $"The description of '{info.Id}' is too large. Keep its unit to {LongestUnit} characters, and the whole to {LargestDescription:N0} bytes.";
            throw new ForecastingException(Codes.DescriptionTooLarge, message) { Field = "series" };
        }

        _ = new WorkCalendar(info.Calendar);
        return info.ToContract(resolution);
    }
}
