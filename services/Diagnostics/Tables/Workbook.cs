using System.Globalization;
using System.Text;
using ExcelDataReader;
using Forecasting.Hosting;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Tables;

/// <summary>Opens the sheets of an xlsx or xls file.</summary>
internal static class Workbook
{
    private const int MostSheets = 200;
    private const int MostRows = 1 << 20;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The sheet asked for, by name or number, or else every visible one.</summary>
    public static IReadOnlyList<(string Sheet, Table Table)> Sheets(SourceFile file, string wanted)
    {
        var sheets = Guarded(file, () =>
        {
            using var reader = ExcelReaderFactory.CreateReader(file.Open());
            var found = new List<(string Name, int Index, bool IsVisible)>();
            do
            {
                found.Add((reader.Name ?? "", found.Count, reader.VisibleState is null or "visible"));
            } while (found.Count < MostSheets && reader.NextResult());
            return found;
        });

        var chosen = sheets.FindAll(sheet =>
            wanted == "" ? sheet.IsVisible : sheet.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase)
        );
        if (chosen.Count == 0)
        {
            chosen =
                int.TryParse(wanted, out var number) && number >= 1 && number <= sheets.Count
                    ? [sheets[number - 1]]
                    : throw new ForecastingException(
                        Codes.UnknownSheet,
                        $"{file.Name} has no sheet '{wanted}'. {Suggestion.For(wanted, sheets.Select(sheet => sheet.Name))}"
                    );
        }

        return chosen.ConvertAll(sheet =>
            (
                sheet.Name,
                new Table(sheets.Count == 1 ? file.Name : $"{file.Name}, sheet {sheet.Name}", "workbook", '\0', () =>
                    new ListedRows(Read(file, sheet.Index))
                )
            )
        );
    }

    private static IEnumerable<string[]> Read(SourceFile file, int sheet)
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

    private static string[] Cells(IExcelDataReader reader) =>
        [.. Enumerable.Range(0, reader.FieldCount).Select(column => Text(reader.GetValue(column)))];

    private static string Text(object? value) =>
        value switch
        {
            // A fourth decimal keeps 3.005 from being mistaken for three thousand and five.
            double number => number.ToString(CultureInfo.InvariantCulture) is var text
            && text is [.., '.', _, _, _]
            && !text.Contains('E', StringComparison.Ordinal)
                ? text + "0"
                : text,
            DateTime { Year: <= 1900 } time => Clock(time - new DateTime(1899, 12, time.Day == 30 ? 30 : 31)),
            DateTime time => time.AddMilliseconds(500).ToString("s", CultureInfo.InvariantCulture),
            TimeSpan time => Clock(time),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    private static string Clock(TimeSpan time)
    {
        var minutes = (long)Math.Round(time.TotalMinutes);
        return $"{minutes / 60:00}:{minutes % 60:00}";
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
}
