using System.Globalization;
using System.Text;
using ExcelDataReader;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Tables;

/// <summary>Opens the sheets of an xlsx or xls file.</summary>
internal static class Workbook
{
    private const int MostSheets = 200;
    private const int MostRows = 1 << 20;

    /// <summary>
    /// The dates that the library gives a time of day that has none: those at which the two date systems of Excel
    /// start, the latest first.
    /// </summary>
    private static readonly DateTime[] s_dayZeros = [new(1904, 1, 1), new(1899, 12, 31), new(1899, 12, 30)];

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The sheet asked for, by name or number, or else every visible one.</summary>
    public static IReadOnlyList<(string Sheet, Table Table)> Sheets(SourceFile file, string wanted)
    {
        var sheets = Guarded(file, () => List(file));
        return Choose(sheets, wanted, file).ConvertAll(sheet => (sheet.Name, TableOf(sheet)));

        Table TableOf(Sheet sheet)
        {
            var name = sheets.Count == 1 ? file.Name : $"{file.Name}, sheet {sheet.Name}";
            return new(name, "workbook", '\0', () => new ListedRows(Read(file, sheet.Index)));
        }
    }

    private static List<Sheet> List(SourceFile file)
    {
        using var reader = ExcelReaderFactory.CreateReader(file.Open());
        var sheets = new List<Sheet>();
        do
        {
            sheets.Add(new(reader.Name ?? "", sheets.Count, IsVisible: reader.VisibleState is null or "visible"));
        } while (sheets.Count < MostSheets && reader.NextResult());
        return sheets;
    }

    private static List<Sheet> Choose(List<Sheet> sheets, string wanted, SourceFile file)
    {
        var chosen = sheets.FindAll(sheet =>
            wanted == "" ? sheet.IsVisible : sheet.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase)
        );
        if (chosen.Count > 0)
        {
            return chosen;
        }

        if (int.TryParse(wanted, out var number) && number >= 1 && number <= sheets.Count)
        {
            return [sheets[number - 1]];
        }

        var suggestion = Suggestion.For(wanted, sheets.Select(sheet => sheet.Name));
        throw new ForecastingException(Codes.UnknownSheet, $"{file.Name} has no sheet '{wanted}'. {suggestion}");
    }

    private static IEnumerable<object[]> Read(SourceFile file, int sheet)
    {
        using var reader = Guarded(file, () => ExcelReaderFactory.CreateReader(file.Open()));
        for (var skipped = 0; skipped < sheet; skipped++)
        {
            Guarded(file, reader.NextResult);
        }

        if (Guarded(file, () => reader.RowCount) > MostRows)
        {
            throw file.Damaged("a sheet claims more rows than a spreadsheet can have");
        }

        while (Guarded(file, () => reader.Read() ? Cells(reader) : null) is { } cells)
        {
            yield return cells;
        }
    }

    private static object[] Cells(IExcelDataReader reader) =>
        [.. Enumerable.Range(0, reader.FieldCount).Select(column => Cell(reader.GetValue(column)))];

    /// <summary>A number as it is, and anything else as text.</summary>
    private static object Cell(object? value) =>
        value switch
        {
            double number when Math.Abs(number) < Diagnostics.Cells.NumberParser.Largest => value,
            DateTime time => Text(time),
            TimeSpan time => Text(time),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    private static string Text(DateTime time)
    {
        // Two days leave room for 24:00 and 25:00.
        var dayZero = Array.Find(s_dayZeros, zero => time >= zero && time < zero.AddDays(2));
        return dayZero == default
            ? time.AddMilliseconds(500).ToString("s", CultureInfo.InvariantCulture)
            : Text(time - dayZero);
    }

    private static string Text(TimeSpan time)
    {
        var (hours, minutes) = Math.DivRem((long)Math.Round(time.TotalMinutes), TimeSpan.MinutesPerHour);
        return $"{hours:00}:{minutes:00}";
    }

    /// <summary>The library answers a damaged file with exceptions of many types.</summary>
    private static T Guarded<T>(SourceFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (ForecastingException or OperationCanceledException))
        {
            throw file.Damaged(error.Message);
        }
    }

    private sealed record Sheet(string Name, int Index, bool IsVisible);
}
