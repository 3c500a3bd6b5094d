using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Storage;
using Google.Protobuf;
using NodaTime;

namespace Forecasting.Serving.Store;

/// <summary>One hour of one issue of a weather forecast. <paramref name="Values"/> has no time of its own.</summary>
internal sealed record WeatherRow(long Start, long Issued, V1.Reading Values)
{
    /// <summary>Whether it came without an issue time, and was given the time of its arrival.</summary>
    public bool IsUndated { get; init; }

    public IEnumerable<IssuedWeather> ToValues() =>
        Values
            .Inputs()
            .Select(input => new IssuedWeather(
                Instant.FromUnixTimeSeconds(Issued),
                Instant.FromUnixTimeSeconds(Start),
                input.Name,
                input.Value
            ));
}

/// <summary>The SQL for issued weather.</summary>
internal static class WeatherTable
{
    /// <summary>Every issue's values for the hours that start from <paramref name="from"/> up to <paramref name="to"/>, by hour.</summary>
    public static List<WeatherRow> Between(Session session, long series, long from, long to = long.MaxValue) =>
        session.List(
            "SELECT start_time, issue_time, inputs FROM weather WHERE series = $1 AND start_time >= $2 AND start_time < $3 ORDER BY start_time, issue_time",
            row => new WeatherRow(row.GetInt64(0), row.GetInt64(1), V1.Reading.Parser.ParseFrom(row.Bytes(2))),
            series,
            from,
            to
        );

    /// <summary>The first hour from a time on that has any weather.</summary>
    public static long? NextHour(Session session, long series, long from) =>
        session.Number("SELECT MIN(start_time) FROM weather WHERE series = $1 AND start_time >= $2", series, from);

    public static void Write(Session session, long series, WeatherRow row) =>
        session.Execute(
            "INSERT INTO weather VALUES ($1, $2, $3, $4) ON CONFLICT (series, start_time, issue_time) DO UPDATE SET inputs = excluded.inputs",
            series,
            row.Start,
            row.Issued,
            row.Values.ToByteArray()
        );
}
