using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>A table's first rows, split into titles, header and body.</summary>
internal sealed class Preview
{
    private const int CellsTested = 50;
    private const int MostColumnsListed = 30;

    private readonly Dictionary<int, List<string>> _cells = [];

    /// <param name="table">The table.</param>
    /// <param name="rows">Its first rows.</param>
    /// <param name="givenNames">Headers that the caller has named, which mark the header row.</param>
    public Preview(Table table, List<TextRow> rows, IReadOnlyList<string> givenNames)
    {
        if (rows.Count == 0)
        {
            throw new ForecastingException(
                Codes.EmptyFile,
                $"{table.Name} is empty: row 1 holds nothing. "
                    + "It needs a header such as year,load or timestamp,load, and rows below it."
            );
        }

        var search = new HeaderSearch(rows, givenNames);
        if (search.Body == rows.Count)
        {
            throw new ForecastingException(
                Codes.EmptyFile,
                $"{table.Name} has no data below row {rows[^1].Number}. "
                    + "It needs rows that each hold a time or a year, and a load."
            );
        }

        var hasHeader = search.Header >= 0;
        var top = hasHeader ? search.Header : search.Body;
        Header = hasHeader ? rows[top] : new(0, []);
        Titles = [.. table.Titles, .. rows[..top].Select(row => row.Cells)];
        FirstRow = rows[search.Body].Number;
        Body = rows[search.Body..].FindAll(search.BelongsToBody);

        var headerRows = rows[top..search.Body].FindAll(row => row == Header || row.Cells.Length > 1);
        var width = (hasHeader ? headerRows : Body).Max(row => row.Cells.Length);
        Names =
        [
            .. Enumerable.Range(0, Math.Max(search.TimeColumn + 1, width)).Select(column => NameOf(column, headerRows)),
        ];
    }

    /// <summary>The rows above the header.</summary>
    public IReadOnlyList<string[]> Titles { get; }

    /// <summary>It has the number zero and no cells when there is no header.</summary>
    public TextRow Header { get; }

    public int FirstRow { get; }

    public ColumnName[] Names { get; }

    public List<TextRow> Body { get; }

    /// <summary>A column's cells that are not missing.</summary>
    public List<string> Cells(int column)
    {
        if (!_cells.TryGetValue(column, out var cells))
        {
            cells = [.. Body.Select(row => row[column]).Where(cell => !CellText.IsMissing(cell))];
            _cells.Add(column, cells);
        }

        return cells;
    }

    public int DistinctCount(int column) => Cells(column).Distinct().Count();

    /// <summary>A column's numbers, in which a mark such as that of 1.234 is taken to be for decimals.</summary>
    public IEnumerable<double> Numbers(int column)
    {
        foreach (var cell in Cells(column))
        {
            if (NumberParser.TryParse(cell, out var number))
            {
                yield return number.WithDecimalMark('.');
            }
        }
    }

    /// <summary>
    /// Whether most of a column's cells pass a test. A few may be slips, which the reader then names.
    /// </summary>
    public bool Mostly(int column, Func<string, bool> test)
    {
        var cells = Cells(column);
        return 2 * cells.Take(CellsTested).Count(test) > Math.Min(CellsTested, cells.Count);
    }

    /// <summary>Whether a column starts by counting from 0 or 1.</summary>
    public bool StartsCounting(int column) => Cells(column) is ["0", "1", "2", ..] or ["1", "2", "3", ..];

    /// <summary>A column as messages name it.</summary>
    public string Label(int column) => Names[column].Text is { Length: > 0 } text ? text : $"{column + 1}";

    /// <summary>Columns as a message lists them.</summary>
    public string List(IEnumerable<int> columns)
    {
        var all = columns.ToList();
        var listed = string.Join(", ", all.Take(MostColumnsListed).Select(column => CellText.Quote(Label(column))));
        return all.Count > MostColumnsListed ? $"{listed} and {all.Count - MostColumnsListed:N0} more" : listed;
    }

    /// <summary>Joins a column's header to the rows of units or further words below it.</summary>
    private static ColumnName NameOf(int column, List<TextRow> headerRows)
    {
        var lines = headerRows.Select(row => row[column]).Where((cell, line) => line == 0 || !CellText.IsMissing(cell));
        return new(string.Join(' ', lines).Trim().TrimStart('#', ' '));
    }
}
