using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.V1;

namespace Forecasting.Cli.Output;

/// <summary>Series as rows, in a form that reads back the same.</summary>
internal static class SeriesTables
{
    /// <param name="parts">Series of one resolution.</param>
    /// <param name="formatFor">How to write the times of a series in a zone.</param>
    public static Table Of(List<SeriesData> parts, Func<string, TimeFormat> formatFor) =>
        parts[0].Series.Resolution == Resolution.Year ? Years(parts, formatFor) : Readings(parts, formatFor);

    private static double? Cell(double value) => double.IsNaN(value) ? null : value;

    private static Table Years(List<SeriesData> parts, Func<string, TimeFormat> formatFor)
    {
        var table = new Table(["series", "year", "load", "peak_time"], parts.SelectMany(RowsOf));
        var hasPeakTimes = parts.SelectMany(part => part.Years).Any(year => year.PeakTime is not null);
        return hasPeakTimes ? table : table.Without("peak_time");

        IEnumerable<object?[]> RowsOf(SeriesData part)
        {
            var format = formatFor(part.Series.TimeZone).Every(part.Series.StepMinutes);
            foreach (var year in part.Years)
            {
                var load = Table.Optional(year.HasLoad, year.Load);
                yield return [part.Series.Id, year.Year, load, format.StepAt(year.PeakTime)];
            }
        }
    }

    private static Table Readings(List<SeriesData> parts, Func<string, TimeFormat> formatFor)
    {
        var isDaily = parts[0].Series.Resolution == Resolution.Day;
        var inputs = parts
            .SelectMany(part => part.Readings)
            .SelectMany(reading => reading.Inputs())
            .Select(input => input.Name)
            .Distinct()
            .ToList();
        return new(["series", isDaily ? "date" : "timestamp", "load", .. inputs], parts.SelectMany(RowsOf));

        IEnumerable<object?[]> RowsOf(SeriesData part)
        {
            var zone = Zones.Parse(part.Series.TimeZone);
            var format = formatFor(part.Series.TimeZone).Every(part.Series.StepMinutes);
            foreach (var reading in part.Readings)
            {
                var start = reading.StartTime;
                var time = isDaily ? zone.DateOf(start.ToInstant()).Iso() : format.StepAt(start);
                var inputCells = inputs.Select(name => Cell(reading.Input(name)));
                yield return [part.Series.Id, time, Cell(reading.LoadOrGap()), .. inputCells];
            }
        }
    }
}
