using System.Buffers.Binary;
using System.Data.Common;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Scoring;
using Forecasting.Storage;
using Google.Protobuf;
using NodaTime;

namespace Forecasting.Serving.Store;

/// <summary>A load beside what had been issued for it an hour and a day ahead.</summary>
internal readonly record struct ScoredHour(Instant Start, double Load, Outcome? HourAhead, Outcome? DayAhead);

/// <summary>The SQL for readings and their revisions.</summary>
internal static class ReadingTable
{
    private const string Columns = "start_time, revision, receive_time, load, inputs";
    private const string InRange = "series = $1 AND start_time >= $2 AND start_time < $3";

    /// <summary>
    /// The current values that start from <paramref name="from"/> up to <paramref name="to"/>, in order.
    /// </summary>
    public static List<ReadingRow> Between(
        Session session,
        SeriesRow series,
        Instant from,
        Instant to,
        int limit = int.MaxValue
    ) =>
        session.List(
            $"SELECT {Columns} FROM readings WHERE {InRange} ORDER BY start_time LIMIT $4",
            row => Read(series, row),
            series.RowId,
            StartColumn(series, from),
            StartColumn(series, to),
            limit
        );

    public static List<ReadingRow> Superseded(Session session, SeriesRow series, Instant from, Instant to) =>
        session.List(
            $"SELECT {Columns} FROM superseded_readings WHERE {InRange} ORDER BY start_time, revision",
            row => Read(series, row),
            series.RowId,
            StartColumn(series, from),
            StartColumn(series, to)
        );

    /// <summary>The starts of the newest hours or days that have a load and start by a time, newest first.</summary>
    public static List<Instant> NewestLoads(Session session, SeriesRow series, Instant latestStart, int count) =>
        session.List(
            """
            SELECT start_time FROM readings WHERE series = $1 AND start_time <= $2 AND load IS NOT NULL
            ORDER BY start_time DESC LIMIT $3
            """,
            row => row.Time(0),
            series.RowId,
            latestStart.ToSql(),
            count
        );

    /// <summary>
    /// Stores a reading. A correction keeps the value that it replaces, and what had been issued for the hour.
    /// </summary>
    public static void Write(Session session, SeriesRow series, ReadingRow row)
    {
        var start = StartColumn(series, row.Start);
        if (row.IsCorrection)
        {
            session.Execute(
                $"""
                INSERT INTO superseded_readings
                SELECT series, {Columns} FROM readings WHERE series = $1 AND start_time = $2
                """,
                series.RowId,
                start
            );
        }

        var inputs = row.Values.Clone();
        inputs.ClearLoad();
        session.Execute(
            """
            INSERT INTO readings VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT (series, start_time) DO UPDATE SET
                revision = excluded.revision,
                receive_time = excluded.receive_time,
                load = excluded.load,
                inputs = excluded.inputs,
                hour_ahead = COALESCE(readings.hour_ahead, excluded.hour_ahead),
                day_ahead = COALESCE(readings.day_ahead, excluded.day_ahead)
            """,
            series.RowId,
            start,
            row.Revision,
            row.Received.ToSql(),
            Rows.OrNull(row.Values.LoadOrGap()),
            inputs.CalculateSize() > 0 ? inputs.ToByteArray() : null,
            Pack(row.Issued.HourAhead),
            Pack(row.Issued.DayAhead)
        );
    }

    /// <summary>Each load of an hourly series from a time on.</summary>
    public static List<ScoredHour> Scored(Session session, SeriesRow series, Instant from) =>
        session.List(
            """
            SELECT start_time, load, hour_ahead, day_ahead FROM readings
            WHERE series = $1 AND start_time >= $2 AND load IS NOT NULL ORDER BY start_time
            """,
            ReadScored,
            series.RowId,
            from.ToSql()
        );

    /// <summary>The column holds an annual reading's year, and any other's start.</summary>
    private static long StartColumn(SeriesRow series, Instant start) =>
        series.IsAnnual ? start.InUtc().Year : start.ToSql();

    private static ReadingRow Read(SeriesRow series, DbDataReader row)
    {
        var values = V1.Reading.Parser.ParseFrom(row.Bytes(4));
        if (!row.IsDBNull(3))
        {
            values.Load = row.GetDouble(3);
        }

        var start = series.IsAnnual ? ReadingRow.StartOfYear(row.GetInt32(0)) : row.Time(0);
        return new(start, values, row.Time(2)) { Revision = row.GetInt32(1) };
    }

    private static ScoredHour ReadScored(DbDataReader row)
    {
        var load = row.Real(1);
        return new(row.Time(0), load, Unpack(load, row.Bytes(2)), Unpack(load, row.Bytes(3)));
    }

    /// <summary>The point forecast and then the quantiles, as little-endian doubles.</summary>
    private static byte[]? Pack(V1.HourForecast? hour)
    {
        if (hour is null)
        {
            return null;
        }

        var bytes = new byte[(1 + hour.Quantiles.Count) * sizeof(double)];
        BinaryPrimitives.WriteDoubleLittleEndian(bytes, hour.Load);
        for (var i = 0; i < hour.Quantiles.Count; i++)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan((1 + i) * sizeof(double)), hour.Quantiles[i]);
        }

        return bytes;
    }

    private static Outcome? Unpack(double actual, byte[] bytes)
    {
        double[] numbers = [.. bytes.Chunk(sizeof(double)).Select(one => BinaryPrimitives.ReadDoubleLittleEndian(one))];
        return numbers is [var forecast, .. var quantiles] ? new(actual, forecast, quantiles) : null;
    }
}
