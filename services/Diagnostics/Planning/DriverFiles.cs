using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tables;
using Forecasting.Diagnostics.Tracks;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Diagnostics.Planning;

/// <summary>Reads drivers, from a file of their own or from the columns of an annual load file.</summary>
internal static class DriverFiles
{
    /// <summary>What starts the key of a driver among a track's columns.</summary>
    public const string KeyPrefix = "\0driver:";

    public static SideFormat Format { get; } =
        new([SideColumn.Year, SideColumn.Scenario, SideColumn.Series], "year,gdp,population") { AllowsOthers = true };

    public static IEnumerable<DriverValue> Read(SideTable table)
    {
        var years = table.Years(table[SideColumn.Year]);
        var scenarios = table.Texts(table[SideColumn.Scenario]);
        var series = table.Texts(table[SideColumn.Series]);
        var drivers = new List<DriverValue>();
        foreach (var column in table.Others)
        {
            var values = Levels(table, column);
            drivers.AddRange(
                from row in Enumerable.Range(0, table.Count)
                where !double.IsNaN(values[row])
                select new DriverValue
                {
                    Name = table.Header(column),
                    Year = years[row],
                    Value = values[row],
                    Scenario = scenarios[row],
                    SeriesId = series[row],
                }
            );
        }

        return drivers.Count > 0
            ? drivers
            : throw new ForecastingException(
                Codes.InvalidAssumptions,
                $"{table.At(0)}: there is no driver beside the year. Give a column for each, as in {Format.Example}."
            );
    }

    /// <summary>
    /// A table that has a row for each driver and a column for each year, turned round. Any other as it is.
    /// </summary>
    public static Table WithYearsDown(Table table, ReadJob job)
    {
        var rows = table.FirstRows(job.Limits);
        var header = rows.FindIndex(row => row.Cells.Length > 3 && row.Cells.Skip(1).All(DateParser.IsYear));
        if (header < 0 || rows[..header].Exists(row => row.Cells.Length > 3))
        {
            return table;
        }

        var drivers = rows[(header + 1)..].FindAll(row => row.Cells.Length > 1);
        var turned = rows[header]
            .Cells.Select(
                (year, column) =>
                    (object[])[column == 0 ? SideColumn.Year.Name : year, .. drivers.Select(row => row[column])]
            );
        return table with
        {
            Name = $"{table.Name}, read with its columns as rows",
            Open = () => new ListedRows(turned),
        };
    }

    /// <summary>Takes the columns that were named as drivers out of a series' rows.</summary>
    public static (Track Load, List<DriverValue> Drivers) Split(Track track, string id)
    {
        var columns = track.Columns.ToLookup(column => column.Key.StartsWith(KeyPrefix, StringComparison.Ordinal));
        if (columns[true].Any() && track.Grain != Times.Grain.Year)
        {
            throw new ForecastingException(
                Codes.WrongResolution,
                $"{track.FileName} has a row for each {track.GrainName}, and a driver has one value a year. "
                    + "Give it in a file of its own, as `drivers`."
            );
        }

        var drivers =
            from column in columns[true]
            from row in Enumerable.Range(0, track.Times.Length)
            where !double.IsNaN(column.Value[row])
            select new DriverValue
            {
                Name = column.Key[KeyPrefix.Length..],
                Year = track.Times[row].InUtc().Year,
                Value = column.Value[row],
                SeriesId = id,
            };
        return (track with { Columns = columns[false].ToDictionary() }, [.. drivers]);
    }

    private static double[] Levels(SideTable table, int column)
    {
        var texts = table.Texts(column);
        var filled = Array.FindAll(texts, text => !CellText.IsMissing(text));
        if (Array.FindIndex(texts, text => text.EndsWith('%')) is >= 0 and var percentRow)
        {
            throw table.Unreadable(Codes.InvalidAssumptions, percentRow, column, "a level, but a rate");
        }

        // A column without numbers is no driver, and so a mistyped scenario or series.
        if (!Array.Exists(filled, NumberParser.IsNumber))
        {
            throw table.Unknown(column, Format, "A driver's column holds numbers.");
        }

        var values = table.NumbersOrGaps(column);
        return Array.FindIndex(values, value => value <= 0) is >= 0 and var row
            ? throw table.Unreadable(Codes.InvalidAssumptions, row, column, "a level above zero, as a driver must be")
            : values;
    }
}
