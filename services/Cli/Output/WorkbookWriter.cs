using System.Globalization;
using Forecasting.Cli.Running;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Forecasting.Cli.Output;

/// <summary>A table under its name in a workbook.</summary>
/// <param name="Name">The command's own word of up to 31 characters, never a user's text.</param>
/// <param name="Table">Its header and rows.</param>
internal sealed record Sheet(string Name, Table Table);

/// <summary>Writes tables as the sheets of an xlsx file. Numbers are numbers, and text is never a formula.</summary>
internal static class WorkbookWriter
{
    /// <summary>Excel's limit, less the header.</summary>
    private const int MostRows = 1_048_575;

    /// <summary>Excel's limit on the characters in a cell.</summary>
    private const int LongestText = 32_767;

    private const int RowsMeasured = 50;
    private const int NarrowestColumn = 12;
    private const int WidestColumn = 80;

    public static async Task WriteAsync(IEnumerable<Sheet> sheets, Stream stream)
    {
        await using var workbook = await Spreadsheet.CreateNewAsync(stream);
        var bold = workbook.AddStyle(new Style { Font = { Bold = true } });
        foreach (var sheet in sheets)
        {
            await workbook.StartWorksheetAsync(sheet.Name, LayoutOf(sheet.Table));
            await workbook.AddHeaderRowAsync(sheet.Table.Columns.ToArray(), bold);
            foreach (var (index, row) in sheet.Table.Rows.Index())
            {
                if (index == MostRows)
                {
                    throw Invocation.Misuse(
                        $"The result has over {MostRows:N0} rows, which a sheet cannot hold. Write it to a .csv file."
                    );
                }

                await workbook.AddRowAsync(Array.ConvertAll(row, CellOf));
            }
        }

        await workbook.FinishAsync();
    }

    /// <summary>Keeps the header in view, and makes each column wide enough for the text in its first rows.</summary>
    private static WorksheetOptions LayoutOf(Table table)
    {
        var layout = new WorksheetOptions { FrozenRows = 1 };
        var firstRows = table.Rows.Take(RowsMeasured).ToList();
        foreach (var (column, name) in table.Columns.Index())
        {
            var longest = firstRows.Select(row => row[column]).OfType<string>().Append(name).Max(text => text.Length);
            layout.Column(column + 1).Width = Math.Clamp(longest + 2, NarrowestColumn, WidestColumn);
        }

        return layout;
    }

    private static DataCell CellOf(object? cell) =>
        cell switch
        {
            null or "" => default,
            string text => new(text[..Math.Min(text.Length, LongestText)]),
            _ => new(Convert.ToDouble(cell, CultureInfo.InvariantCulture)),
        };
}
