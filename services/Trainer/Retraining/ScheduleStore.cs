using System.Data.Common;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Storage;
using Forecasting.V1;
using Google.Protobuf;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace Forecasting.Trainer.Retraining;

/// <summary>Keeps retraining schedules, each with the time at which it is next to be checked.</summary>
internal sealed class ScheduleStore([FromKeyedServices(TrainerSchema.Name)] Database database)
{
    private const int CheckedAtOnce = 5_000;

    /// <summary>
    /// Stores a schedule, and returns it. One that replaces another keeps its last run, or setting it daily would put
    /// off a weekly run for ever.
    /// </summary>
    public Task<Schedule> SetAsync(Schedule schedule, Instant now) =>
        database.WriteAsync(session =>
        {
            var stored = new Schedule(schedule)
            {
                LastRunTime = Find(session, new(schedule.SeriesId))?.LastRunTime ?? now.ToContract(),
            };
            session.Execute(
                "INSERT INTO schedules (series_id, next_look, body) VALUES ($1, 0, "
                    + "$2) ON CONFLICT (series_id) DO UPDATE SET next_look = 0, body = excluded.body",
                stored.SeriesId,
                stored.ToByteArray()
            );
            return stored;
        });

    /// <summary>Records a check of a schedule, unless someone has changed it since it was read.</summary>
    public Task RecordCheckAsync(Schedule before, Schedule after, Instant nextCheck) =>
        database.WriteAsync(session =>
        {
            if (before.Equals(Find(session, new(before.SeriesId))))
            {
                session.Execute(
                    "UPDATE schedules SET next_look = $1, body = $2 WHERE series_id = $3",
                    nextCheck.ToUnixTimeMilliseconds(),
                    after.ToByteArray(),
                    before.SeriesId
                );
            }
        });

    public List<(long RowId, Schedule Schedule)> List(Page page) =>
        database.Read(session =>
            session.List(
                "SELECT id, body FROM schedules WHERE id > $1 ORDER BY id LIMIT $2",
                Read,
                page.After ?? 0,
                page.Fetch
            )
        );

    public List<(long RowId, Schedule Schedule)> DueForCheck(Instant now) =>
        database.Read(session =>
            session.List(
                "SELECT id, body FROM schedules WHERE next_look <= $1 ORDER BY next_look LIMIT $2",
                Read,
                now.ToUnixTimeMilliseconds(),
                CheckedAtOnce
            )
        );

    /// <exception cref="ForecastingException">The series has no schedule.</exception>
    public async Task DeleteAsync(SeriesKey key)
    {
        var deleted = await database.WriteAsync(session =>
            session.Change("DELETE FROM schedules WHERE series_id = $1", key.Id)
        );
        if (deleted == 0)
        {
            throw new ForecastingException(
                Codes.ScheduleNotFound,
                $"The series '{key}' has no schedule. ListSchedules gives those that do.",
                Fault.NotFound
            )
            {
                Field = "series_id",
            };
        }
    }

    private static Schedule? Find(Session session, SeriesKey key) =>
        session.First(
            "SELECT body FROM schedules WHERE series_id = $1",
            row => Schedule.Parser.ParseFrom(row.Bytes(0)),
            key.Id
        );

    private static (long, Schedule) Read(DbDataReader row) =>
        (row.GetInt64(0), Schedule.Parser.ParseFrom(row.Bytes(1)));
}
