using System.Buffers;
using System.Globalization;
using Forecasting.Storage;

namespace Forecasting.Cli.Output;

/// <summary>Rows under named columns. A cell is a string, a number, or null for an empty one.</summary>
internal sealed record Table(IReadOnlyList<string> Columns, IEnumerable<object?[]> Rows)
{
    private static readonly SearchValues<char> s_needQuotes = SearchValues.Create(",;\"\n\r\t");

    /// <summary>The line above it, for people.</summary>
    public string Title { get; init; } = "";

    /// <summary>How to read it, for a report.</summary>
    public string Note { get; init; } = "";

    /// <summary>A number with about five digits, as people read it.</summary>
    public static string Rounded(double value) =>
        Math.Abs(value) switch
        {
            0 => "0",
            >= 1e12 or < 1e-4 => value.ToString("0.###e0", CultureInfo.InvariantCulture),
            >= 1_000 => value.ToString("N1", CultureInfo.InvariantCulture),
            >= 1 => value.ToString("N2", CultureInfo.InvariantCulture),
            _ => value.ToString("0.0000", CultureInfo.InvariantCulture),
        };

    /// <summary>A cell as people read it.</summary>
    public static string Shown(object? cell) =>
        cell is double number ? Rounded(number) : Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "";

    /// <summary>One line of CSV. Numbers are unrounded, and text stays text in a spreadsheet.</summary>
    public static string CsvLine(IEnumerable<object?> cells) =>
        string.Join(
            ',',
            cells.Select(cell =>
                cell is string text ? CsvText(text) : Convert.ToString(cell, CultureInfo.InvariantCulture)
            )
        ) + "\n";

    /// <summary>The same rows under some of the columns, in the order named. A name that it lacks is passed over.</summary>
    public Table Only(IEnumerable<string> names)
    {
        int[] kept = [.. names.Distinct().Select(name => Columns.ToList().IndexOf(name)).Where(index => index >= 0)];
        return this with
        {
            Columns = [.. kept.Select(index => Columns[index])],
            Rows = Rows.Select(row => Array.ConvertAll(kept, index => row[index])),
        };
    }

    public Table Without(params string[] names) => Only(Columns.Except(names));

    public Table WithoutEmptyColumns() =>
        Only(Columns.Where((_, index) => Rows.Any(row => row[index] is not (null or ""))));

    public void WriteCsv(TextWriter writer)
    {
        foreach (var row in Rows.Prepend([.. Columns]))
        {
            writer.Write(CsvLine(row));
        }
    }

    private static string CsvText(string text)
    {
        // A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.
        var safe = text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? $"'{text}" : text;
        return safe.AsSpan().ContainsAny(s_needQuotes)
            ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : safe;
    }
}
