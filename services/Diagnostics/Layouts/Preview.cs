using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>A table's first rows, split into titles, header and body.</summary>
internal sealed class Preview
{
    private const int MostRows = 600;
    private const int MostCharacters = 2_000_000;

    /// <param name="table">The table.</param>
    /// <param name="givenNames">Headers that the caller has named, which mark the header row.</param>
    /// <param name="limits">The limits.</param>
    public Preview(Table table, IReadOnlyList<string> givenNames, Limits limits)
    {
        var rows = FirstRows(table, limits);
        if (rows.Count == 0)
        {
            throw new ForecastingException(
                Codes.EmptyFile,
                $"{table.Name} is empty: row 1 holds nothing. It needs a header such as year,load or timestamp,load, and rows below it."
            );
        }

        var cells = rows.ConvertAll(row => row.Cells);
        var key = KeyColumn(cells);
        var first = FirstDataRow(cells, key);
        var header = first < 0 ? cells.FindIndex(row => row.Length > 1) : HeaderAbove(cells, first, key, givenNames);
        header = first < 0 ? Math.Max(header, 0) : header;

        // Rows of words between the header and the data give units or go on with the names.
        var body = header + 1;
        while (
            header >= 0
            && body < first
            && !cells[body].Any(cell => NumberParser.IsNumber(cell) || StampParser.IsStamp(cell))
        )
        {
            body++;
        }

        body = header < 0 ? first : body;
        if (body == rows.Count)
        {
            throw new ForecastingException(
                Codes.EmptyFile,
                $"{table.Name} has no data below row {rows[^1].Number}. It needs rows that each hold a time or a year, and a load."
            );
        }

        var headerRows = header < 0 ? [] : cells[header..body].FindAll(row => row == cells[header] || row.Length > 1);
        (HeaderRow, FirstRow) = (header < 0 ? 0 : rows[header].Number, rows[body].Number);
        Header = header < 0 ? [] : cells[header];
        Body = first < 0 ? cells[body..] : cells[body..].FindAll(row => TimeScore(Cell(row, key)) > 0);
        Names =
        [
            .. Enumerable
                .Range(
                    0,
                    header < 0 ? Body.Max(row => row.Length) : Math.Max(key + 1, headerRows.Max(row => row.Length))
                )
                .Select(column => new ColumnName(
                    string.Join(
                            ' ',
                            headerRows
                                .Select(row => Cell(row, column))
                                .Where((cell, line) => line == 0 || !CellText.IsMissing(cell))
                        )
                        .Trim()
                        .TrimStart('#', ' ')
                )),
        ];
    }

    /// <summary>Zero when there is no header.</summary>
    public int HeaderRow { get; }

    public int FirstRow { get; }

    public string[] Header { get; }

    public ColumnName[] Names { get; }

    public List<string[]> Body { get; }

    public static string Cell(string[] row, int column) => (uint)column < (uint)row.Length ? row[column] : "";

    public static List<(int Number, string[] Cells)> FirstRows(Table table, Limits limits)
    {
        var (first, characters) = (new List<(int, string[])>(), 0);
        using var rows = table.Open();
        for (
            var budget = new CellBudget(limits);
            first.Count < MostRows && characters < MostCharacters && rows.Next();

        )
        {
            budget.SpendRow(table, rows);
            if (rows.ToArray() is { Length: > 0 } cells)
            {
                first.Add((rows.Number, cells));
                characters += cells.Sum(cell => cell.Length + 10);
            }
        }

        return first;
    }

    /// <summary>A column's cells that are not missing.</summary>
    public List<string> Cells(int column) =>
        [.. Body.Select(row => Cell(row, column)).Where(cell => !CellText.IsMissing(cell))];

    /// <summary>Whether most of a column's cells pass a test. A few may be slips, which the reader then names.</summary>
    public bool Mostly(int column, Func<string, bool> test) =>
        Cells(column) is { Count: > 0 } cells && 2 * cells.Take(50).Count(test) > Math.Min(50, cells.Count);

    /// <summary>A column as messages name it.</summary>
    public string Label(int column) => Names[column].Text is { Length: > 0 } text ? text : $"{column + 1}";

    /// <summary>Eight digits that make a date count as much as a year, which a time such as 1400 also passes for.</summary>
    private static int TimeScore(string cell) =>
        StampParser.IsStamp(cell) ? 4
        : StampParser.TryYear(cell, out var year) && year is >= 1300 and <= 2200 ? 3
        : StampParser.TryNumeric(cell, out _) ? (cell.Length == 8 && cell.All(char.IsAsciiDigit) ? 3 : 1)
        : 0;

    private static int KeyColumn(List<string[]> rows) =>
        Enumerable
            .Range(0, Math.Min(30, rows.Max(row => row.Length)))
            .MaxBy(column => rows.Take(120).Sum(row => TimeScore(Cell(row, column))));

    private static bool NamesTime(string[] row, int key) =>
        row.Count(cell => cell.Length > 0) > 1
        && TimeScore(Cell(row, key)) == 0
        && new ColumnName(Cell(row, key)).IsTime;

    private static int FirstDataRow(List<string[]> rows, int key)
    {
        bool IsData(string[] row) =>
            TimeScore(Cell(row, key)) > 0
            && row.Where((cell, column) => column != key && NumberParser.IsNumber(cell)).Any();

        var first = rows.FindIndex(IsData);
        if (first < 0)
        {
            return rows.FindIndex(row => TimeScore(Cell(row, key)) > 0);
        }

        // A date and a number can also stand in the lines of description above the header.
        for (
            var row = first + 1;
            row < Math.Min(rows.Count - 1, first + 40) && rows[first..row].Count(IsData) <= 3;
            row++
        )
        {
            if (
                NamesTime(rows[row], key)
                && !rows[..first].Exists(rows[row].SequenceEqual)
                && rows.FindIndex(row, IsData) is > 0 and var below
            )
            {
                return below;
            }
        }

        return first;
    }

    private static int HeaderAbove(List<string[]> rows, int first, int key, IReadOnlyList<string> givenNames)
    {
        var above = Enumerable
            .Range(0, first)
            .Reverse()
            .Where(row => TimeScore(Cell(rows[row], key)) == 0)
            .Take(5)
            .ToList();
        var nearest = above.FindIndex(row =>
            rows[row].Where((cell, column) => column != key && cell.Length > 0).Any() && rows[row].Length > 1
        );
        if (nearest < 0)
        {
            return -1;
        }

        var width = rows[above[nearest]].Length;
        return above
            .Where(row =>
                givenNames.Any(name => rows[row].Contains(name, StringComparer.OrdinalIgnoreCase))
                && !rows[row].All(NumberParser.IsNumber)
            )
            .Concat(above.Where(row => NamesTime(rows[row], key) && rows[row].Length >= width))
            .DefaultIfEmpty(above[nearest])
            .First();
    }
}
