using System.Data.Common;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.Storage;
using Google.Protobuf;

namespace Forecasting.Serving.Store;

/// <summary>The SQL for series.</summary>
internal static class SeriesTable
{
    private const string Select = "SELECT id, description, stamp, sequence, load_end, phase, owes_forecast FROM series";

    public static SeriesRow? Find(Session session, string id) => session.First($"{Select} WHERE name = $1", Read, id);

    /// <exception cref="ForecastingException">There is no such series.</exception>
    public static SeriesRow Get(Session session, string id) =>
        Find(session, id)
        ?? throw new ForecastingException(
            Codes.SeriesNotFound,
            $"There is no series '{id}'. Create or upload it first.",
            Fault.NotFound
        )
        {
            Field = "series_id",
        };

    public static List<SeriesRow> List(Session session, Page page) =>
        session.List($"{Select} WHERE id > $1 ORDER BY id LIMIT $2", Read, page.After ?? 0, page.Fetch);

    public static bool IsCurrent(Session session, SeriesRow row) =>
        session.Number("SELECT stamp FROM series WHERE id = $1", row.Key) == row.Stamp;

    /// <summary>Adds a series unless one has its id, and returns whichever is there. It counts on from a deleted namesake, whose subscribers drop numbers that they have seen.</summary>
    public static SeriesRow Ensure(Session session, V1.Series description)
    {
        session.Execute(
            """
            INSERT INTO series (name, description, stamp, sequence, owes_forecast)
            VALUES ($1, $2, $3, COALESCE((SELECT sequence FROM deleted_series WHERE name = $1), 0), 0) ON CONFLICT (name) DO NOTHING
            """,
            description.Id,
            description.ToByteArray(),
            Random.Shared.NextInt64()
        );
        return Get(session, description.Id);
    }

    /// <summary>Writes a row on condition that nobody has since <paramref name="before"/> was read.</summary>
    public static bool TryAdvance(Session session, SeriesRow before, SeriesRow after)
    {
        var won =
            session.Change(
                "UPDATE series SET stamp = $1, sequence = $2, load_end = $3, phase = $4, owes_forecast = $5 WHERE id = $6 AND stamp = $7",
                after.Stamp,
                after.Sequence,
                after.LoadEnd,
                after.Phase,
                after.OwesForecast ? 1L : 0L,
                before.Key,
                before.Stamp
            ) == 1;
        if (won && !ReferenceEquals(before.Description, after.Description))
        {
            session.Execute(
                "UPDATE series SET description = $1 WHERE id = $2",
                after.Description.ToByteArray(),
                before.Key
            );
        }

        return won;
    }

    public static void Delete(Session session, long key)
    {
        foreach (
            var table in (string[])
                ["readings", "superseded_readings", "weather", "checkpoints", "models", "promotions", "forecasts"]
        )
        {
            session.Execute($"DELETE FROM {table} WHERE series = $1", key);
        }

        session.Execute(
            "INSERT INTO deleted_series SELECT name, sequence FROM series WHERE id = $1 ON CONFLICT (name) DO UPDATE SET sequence = excluded.sequence",
            key
        );
        session.Execute("DELETE FROM series WHERE id = $1", key);
    }

    /// <summary>How many series have hours or days, how many of those end before a time, and the earliest end.</summary>
    public static (long Count, long Stale, long? OldestEnd) Freshness(
        Session session,
        long hoursStaleBefore,
        long daysStaleBefore
    ) =>
        session.List(
            // Only a series of hours has a phase.
            "SELECT COUNT(load_end), COUNT(CASE WHEN load_end < $1 AND (phase IS NOT NULL OR load_end < $2) THEN 1 END), MIN(load_end) FROM series",
            row => (row.GetInt64(0), row.GetInt64(1), row.NumberOrNull(2)),
            hoursStaleBefore,
            daysStaleBefore
        )[0];

    private static SeriesRow Read(DbDataReader row) =>
        new(
            row.GetInt64(0),
            V1.Series.Parser.ParseFrom(row.Bytes(1)),
            row.GetInt64(2),
            row.GetInt64(3),
            row.NumberOrNull(4),
            row.NumberOrNull(5),
            row.GetInt64(6) != 0
        );
}
