using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Storage;
using Google.Protobuf;
using NodaTime;

namespace Forecasting.Serving.Store;

/// <summary>One hour of one issue of a weather forecast. <paramref name="Values"/> has no time of its own.</summary>
internal sealed record WeatherRow(Instant Start, Instant Issued, V1.Reading Values)
{
    /// <summary>Whether it came without an issue time, and was given the time of its arrival.</summary>
    public bool IsUndated { get; init; }

    public IEnumerable<IssuedWeather> ToValues() =>
        Values.Inputs().Select(input => new IssuedWeather(Issued, Start, input.Name, input.Value));
}

/// <summary>The series or station that issued weather belongs to, as its table, key column and key.</summary>
internal readonly record struct WeatherOwner(string Table, string Column, long RowId)
{
    public static implicit operator WeatherOwner(SeriesRow series) => new("weather", "series", series.RowId);

    public static implicit operator WeatherOwner(StationRow station) =>
        new("station_weather", "station", station.RowId);
}

/// <summary>The SQL for issued weather.</summary>
internal static class WeatherTable
{
    /// <summary>
    /// Every issue's values for the hours that start from <paramref name="from"/> up to <paramref name="to"/>, by hour.
    /// </summary>
    public static List<WeatherRow> Between(Session session, WeatherOwner owner, Instant from, Instant to) =>
        session.List(
            $"""
            SELECT start_time, issue_time, inputs FROM {owner.Table}
            WHERE {owner.Column} = $1 AND start_time >= $2 AND start_time < $3 ORDER BY start_time, issue_time
            """,
            row => new WeatherRow(row.Time(0), row.Time(1), V1.Reading.Parser.ParseFrom(row.Bytes(2))),
            owner.RowId,
            from.ToSql(),
            to.ToSql()
        );

    /// <summary>The first hour from a time on that has any weather.</summary>
    public static Instant? NextHour(Session session, WeatherOwner owner, Instant from)
    {
        var sql = $"SELECT MIN(start_time) FROM {owner.Table} WHERE {owner.Column} = $1 AND start_time >= $2";
        return SqlTime.FromSql(session.Number(sql, owner.RowId, from.ToSql()));
    }

    public static void Write(Session session, WeatherOwner owner, WeatherRow row) =>
        session.Execute(
            $"""
            INSERT INTO {owner.Table} VALUES ($1, $2, $3, $4)
            ON CONFLICT ({owner.Column}, start_time, issue_time) DO UPDATE SET inputs = excluded.inputs
            """,
            owner.RowId,
            row.Start.ToSql(),
            row.Issued.ToSql(),
            row.Values.ToByteArray()
        );

    public static void Delete(Session session, WeatherOwner owner, WeatherRow row) =>
        session.Execute(
            $"DELETE FROM {owner.Table} WHERE {owner.Column} = $1 AND start_time = $2 AND issue_time = $3",
            owner.RowId,
            row.Start.ToSql(),
            row.Issued.ToSql()
        );
}
