using System.Buffers;
using System.Globalization;
using Spectre.Console;

namespace Forecasting.Cli;

/// <summary>Rows under named columns. A cell is a string, a number, or null for an empty one.</summary>
internal sealed record Table(IReadOnlyList<string> Columns, IEnumerable<object?[]> Rows)
{
    private static readonly SearchValues<char> s_needQuotes = SearchValues.Create(",;\"\n\r\t");

    /// <summary>The line above it, for people.</summary>
    public string Title { get; init; } = "";

    /// <summary>A number with about five digits, as people read it.</summary>
    public static string Rounded(double value) => Math.Abs(value) switch
    {
        0 => "0",
        >= 1e12 or < 1e-4 => value.ToString("0.###e0", CultureInfo.InvariantCulture),
        >= 1_000 => value.ToString("N1", CultureInfo.InvariantCulture),
        >= 1 => value.ToString("N2", CultureInfo.InvariantCulture),
        _ => value.ToString("0.0000", CultureInfo.InvariantCulture),
    };

    /// <summary>One line of CSV. Numbers are unrounded, and text stays text in a spreadsheet.</summary>
    public static string CsvLine(IEnumerable<object?> cells) => string.Join(',', cells.Select(cell => cell is string text ? CsvText(text) : Convert.ToString(cell, CultureInfo.InvariantCulture))) + "\n";

    public void WriteCsv(TextWriter writer)
    {
        foreach (var row in Rows.Prepend([.. Columns]))
        {
            writer.Write(CsvLine(row));
        }
    }

    /// <summary>Draws the table for people, within <paramref name="width"/> columns.</summary>
    public void Draw(TextWriter writer, int width)
    {
        var rows = Rows.ToList();
        var table = new Spectre.Console.Table { Border = TableBorder.Simple, ShowFooters = false };
        foreach (var (index, name) in Columns.Index())
        {
            var isText = rows.Any(row => row[index] is string);
            table.AddColumn(new TableColumn(new Text(Terminal.Printable(name)))
            {
                Alignment = isText ? Justify.Left : Justify.Right,
                NoWrap = rows.All(row => row[index] is not string { Length: > 30 }),
                Padding = new(0, 0, 1, 0),
            });
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(cell is double number ? Rounded(number) : Terminal.Printable(Convert.ToString(cell, CultureInfo.InvariantCulture) ?? ""))));
        }

        using var drawn = new StringWriter();
        var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(drawn), Ansi = AnsiSupport.No, ColorSystem = ColorSystemSupport.NoColors, Enrichment = new() { UseDefaultEnrichers = false } });
        (console.Profile.Width, console.Profile.Capabilities.Unicode) = (width, true);
        console.Write(table);
        foreach (var line in drawn.ToString().Split('\n').Prepend(Terminal.Printable(Title)).Select(line => line.TrimEnd()).Where(line => line.Length > 0))
        {
            writer.WriteLine(line);
        }
    }

    private static string CsvText(string text)
    {
        // A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
        var safe = text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? $"'{text}" : text;
        return safe.AsSpan().ContainsAny(s_needQuotes) ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;
    }
}
