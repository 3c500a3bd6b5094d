using System.Buffers.Binary;
using System.Data.Common;
using Forecasting.Hosting.Contracts;
using Forecasting.Models.Numerics;
using Forecasting.Series.Scoring;
using Forecasting.Storage;
using Google.Protobuf;

namespace Forecasting.Serving.Store;

/// <summary>One revision of one hour, day or year.</summary>
/// <param name="Start">Its start, or its year.</param>
/// <param name="Values">Its load and inputs, without a time.</param>
/// <param name="Revision">0 for the first value received.</param>
/// <param name="Received">When it was received.</param>
internal sealed record ReadingRow(long Start, V1.Reading Values, int Revision, long Received)
{
    public V1.Reading ToReading() => new(Values) { StartTime = new() { Seconds = Start } };

    public V1.YearValue ToYear()
    {
        var year = Values.HasLoad ? new V1.YearValue { Load = Values.Load } : new();
        year.Year = (int)Start;
        year.OtherInputs.AddRange(
            Values.Inputs().Select(input => new V1.NamedValue { Name = input.Name, Value = input.Value })
        );
        return year;
    }
}

/// <summary>What had been issued for an hour before its reading came. It stays with the reading, and so outlives the forecast.</summary>
internal readonly record struct Expectations(V1.HourForecast? HourAhead, V1.HourForecast? DayAhead);

/// <summary>The SQL for readings and their revisions.</summary>
internal static class ReadingTable
{
    private const string Columns = "start_time, revision, receive_time, load, inputs";

    /// <summary>The current values that start from <paramref name="from"/> up to <paramref name="to"/>, in order.</summary>
    public static List<ReadingRow> Between(
        Session session,
        long series,
        long from,
        long to = long.MaxValue,
        int limit = int.MaxValue
    ) =>
        session.List(
            $"SELECT {Columns} FROM readings WHERE series = $1 AND start_time >= $2 AND start_time < $3 ORDER BY start_time LIMIT $4",
            Read,
            series,
            from,
            to,
            limit
        );

    public static List<ReadingRow> Superseded(Session session, long series, long from, long to) =>
        session.List(
            $"SELECT {Columns} FROM superseded_readings WHERE series = $1 AND start_time >= $2 AND start_time < $3 ORDER BY start_time, revision",
            Read,
            series,
            from,
            to
        );

    /// <summary>The starts of the newest readings that have a load and start before a time, newest first.</summary>
    public static List<long> NewestLoads(Session session, long series, long before, int count) =>
        session.List(
            "SELECT start_time FROM readings WHERE series = $1 AND start_time < $2 AND load IS NOT NULL ORDER BY start_time DESC LIMIT $3",
            row => row.GetInt64(0),
            series,
            before,
            count
        );

    /// <summary>Stores a reading. A correction keeps the value that it replaces, and what was expected of the hour.</summary>
    public static void Write(Session session, long series, ReadingRow row, bool isCorrection, Expectations expected)
    {
        if (isCorrection)
        {
            session.Execute(
                $"INSERT INTO superseded_readings SELECT series, {Columns} FROM readings WHERE series = $1 AND start_time = $2",
                series,
                row.Start
            );
        }

        var inputs = row.Values.Clone();
        inputs.ClearLoad();
        session.Execute(
            """
            INSERT INTO readings VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT (series, start_time) DO UPDATE SET
            revision = excluded.revision, receive_time = excluded.receive_time, load = excluded.load, inputs = excluded.inputs,
            hour_ahead = COALESCE(readings.hour_ahead, excluded.hour_ahead), day_ahead = COALESCE(readings.day_ahead, excluded.day_ahead)
            """,
            series,
            row.Start,
            row.Revision,
            row.Received,
            Rows.OrNull(row.Values.LoadOrGap()),
            inputs.CalculateSize() > 0 ? inputs.ToByteArray() : null,
            Pack(expected.HourAhead),
            Pack(expected.DayAhead)
        );
    }

    /// <summary>Each load from a time on, beside what was expected of it an hour and a day ahead.</summary>
    public static List<(long Start, double Load, Outcome? HourAhead, Outcome? DayAhead)> Outcomes(
        Session session,
        long series,
        long from
    ) =>
        session.List(
            "SELECT start_time, load, hour_ahead, day_ahead FROM readings WHERE series = $1 AND start_time >= $2 AND load IS NOT NULL ORDER BY start_time",
            row => (row.GetInt64(0), row.Real(1), Unpack(row.Real(1), row.Bytes(2)), Unpack(row.Real(1), row.Bytes(3))),
            series,
            from
        );

    private static ReadingRow Read(DbDataReader row)
    {
        var values = V1.Reading.Parser.ParseFrom(row.Bytes(4));
        if (!row.IsDBNull(3))
        {
            values.Load = row.GetDouble(3);
        }

        return new(row.GetInt64(0), values, row.GetInt32(1), row.GetInt64(2));
    }

    /// <summary>The point forecast and then the quantiles, as little-endian doubles.</summary>
    private static byte[]? Pack(V1.HourForecast? hour)
    {
        if (hour is null)
        {
            return null;
        }

        var bytes = new byte[(1 + hour.Quantiles.Count) * sizeof(double)];
        for (var i = 0; i <= hour.Quantiles.Count; i++)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(
                bytes.AsSpan(i * sizeof(double)),
                i == 0 ? hour.Load : hour.Quantiles[i - 1]
            );
        }

        return bytes;
    }

    private static Outcome? Unpack(double actual, byte[] bytes) =>
        bytes.Chunk(sizeof(double)).Select(number => BinaryPrimitives.ReadDoubleLittleEndian(number)).ToArray()
            is [var forecast, .. var quantiles]
            ? new(actual, forecast, quantiles)
            : null;
}
