using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.V1;
using Google.Protobuf.WellKnownTypes;

namespace Forecasting.Cli.Output;

/// <summary>Series as rows, in a form that reads back the same.</summary>
internal static class SeriesTables
{
    /// <param name="parts">Series of one resolution.</param>
    /// <param name="stampOf">How to stamp the hours of a series in a zone.</param>
    public static Table Of(List<SeriesData> parts, Func<string, Func<Timestamp, string?>> stampOf) =>
        parts[0].Series.Resolution == Resolution.Year ? Years(parts, stampOf) : Readings(parts, stampOf);

    private static double? Cell(double value) => double.IsNaN(value) ? null : value;

    private static Table Years(List<SeriesData> parts, Func<string, Func<Timestamp, string?>> stampOf)
    {
        var width = parts.Exists(part => part.Years.Any(year => year.PeakTime is not null)) ? 4 : 3;
        string[] columns = ["series", "year", "load", "peak_time"];
        return new(
            columns[..width],
            parts.SelectMany(part =>
            {
                var stamp = stampOf(part.Series.TimeZone);
                return part.Years.Select(year =>
                    new object?[]
                    {
                        part.Series.Id,
                        year.Year,
                        year.HasLoad ? year.Load : null,
                        year.PeakTime is null ? null : stamp(year.PeakTime),
                    }[..width]
                );
            })
        );
    }

    private static Table Readings(List<SeriesData> parts, Func<string, Func<Timestamp, string?>> stampOf)
    {
        var isDaily = parts[0].Series.Resolution == Resolution.Day;
        var inputs = parts
            .SelectMany(part => part.Readings)
            .SelectMany(reading => reading.Inputs())
            .Select(input => input.Name)
            .Distinct()
            .ToList();
        return new(
            ["series", isDaily ? "date" : "timestamp", "load", .. inputs],
            parts.SelectMany(part =>
            {
                var (zone, stamp) = (Zones.Parse(part.Series.TimeZone), stampOf(part.Series.TimeZone));
                return part.Readings.Select(
                    object?[] (reading) =>
                        [
                            part.Series.Id,
                            isDaily ? zone.DateOf(reading.StartTime.ToInstant()).Iso() : stamp(reading.StartTime),
                            Cell(reading.LoadOrGap()),
                            .. inputs.Select(name => Cell(reading.Input(name))),
                        ]
                );
            })
        );
    }
}
