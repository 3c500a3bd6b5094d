using System.Globalization;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace Forecasting.Cli.Output;

/// <summary>Writes tables as CSV. Numbers are unrounded, and text stays text in a spreadsheet.</summary>
internal static partial class CsvWriter
{
    private static readonly SepWriterOptions s_options = new(new Sep(',')) { WriteHeader = false, Escape = true };

    public static void Write(Table table, TextWriter text, bool withHeader = true)
    {
        text.NewLine = "\n";
        using var writer = s_options.To(text, leaveOpen: true);
        foreach (var cells in withHeader ? table.Rows.Prepend([.. table.Columns]) : table.Rows)
        {
            using var row = writer.NewRow();
            for (var column = 0; column < cells.Length; column++)
            {
                row[column].Set(TextOf(cells[column]));
            }
        }
    }

    private static string TextOf(object? cell) =>
        cell is string text
            ? FormulaStart().Replace(text, "'")
            : Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "";

    /// <summary>
    /// Where a spreadsheet would start a formula, which an apostrophe prevents. In many countries it also starts a
    /// cell after a semicolon.
    /// </summary>
    [GeneratedRegex(@"^(?= *[-=+@\t\r])|(?<=[;\t])(?=[-=+@])")]
    private static partial Regex FormulaStart();
}
