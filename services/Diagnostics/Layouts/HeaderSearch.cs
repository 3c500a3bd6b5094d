using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>
/// Finds the header and the data among a table's first rows, from the column that looks most like times.
/// </summary>
internal sealed class HeaderSearch
{
    private const int ColumnsSearched = 30;
    private const int RowsScored = 120;

    /// <summary>How far above the data the header may stand.</summary>
    private const int RowsSearchedAbove = 5;

    /// <summary>How far below a title that looks like data the header may stand.</summary>
    private const int RowsSearchedBelow = 40;

    /// <summary>
    /// With more rows like data than this above it, a header is a repeat and not the start of the table.
    /// </summary>
    private const int MostTitlesLikeData = 3;

    private readonly List<TextRow> _rows;
    private readonly bool _hasTimes;

    public HeaderSearch(List<TextRow> rows, IReadOnlyList<string> givenNames)
    {
        _rows = rows;
        var columns = Enumerable.Range(0, Math.Min(ColumnsSearched, rows.Max(row => row.Cells.Length)));
        TimeColumn = columns.MaxBy(column => rows.Take(RowsScored).Sum(row => TimeScore(row[column])));

        var firstData = FirstDataRow();
        _hasTimes = firstData >= 0;
        Header = _hasTimes
            ? HeaderAbove(firstData, givenNames)
            : Math.Max(0, rows.FindIndex(row => row.Cells.Length > 1));
        Body = Header < 0 ? firstData : Header + 1;

        // Rows of words between the header and the data give units or go on with the names.
        while (
            Body < firstData && !rows[Body].Cells.Any(cell => NumberParser.IsNumber(cell) || TimeParser.IsTime(cell))
        )
        {
            Body++;
        }
    }

    public int TimeColumn { get; }

    /// <summary>The header's index among the rows, or -1.</summary>
    public int Header { get; }

    /// <summary>The index of the first row after the header and its rows of units.</summary>
    public int Body { get; }

    /// <summary>False for notes and totals among the data.</summary>
    public bool BelongsToBody(TextRow row) => !_hasTimes || HasTime(row);

    /// <summary>
    /// How surely a cell is a time. A written date is surest, and a number that could be Unix time least sure.
    /// </summary>
    private static int TimeScore(string cell)
    {
        if (TimeParser.IsTime(cell))
        {
            return 4;
        }

        if (DateParser.TryLikelyYear(cell, out _) || DateParser.TryShortMonth(cell, out _))
        {
            return 3;
        }

        if (!TimeParser.TryNumeric(cell, out _))
        {
            return 0;
        }

        // Eight digits that make a date count as much as a year, which a time such as 1400 also passes for.
        return cell.Length == 8 && cell.All(char.IsAsciiDigit) ? 3 : 1;
    }

    private bool HasTime(TextRow row) => TimeScore(row[TimeColumn]) > 0;

    private IEnumerable<string> OtherCells(TextRow row) => row.Cells.Where((_, column) => column != TimeColumn);

    private bool IsData(TextRow row) => HasTime(row) && OtherCells(row).Any(NumberParser.IsNumber);

    private bool NamesTime(TextRow row) =>
        row.Cells.Count(cell => cell.Length > 0) > 1 && !HasTime(row) && new ColumnName(row[TimeColumn]).IsTime;

    private int FirstDataRow()
    {
        var first = _rows.FindIndex(IsData);
        if (first < 0)
        {
            return _rows.FindIndex(HasTime);
        }

        // A date and a number can also stand in the lines of description above the header.
        var end = Math.Min(_rows.Count - 1, first + RowsSearchedBelow);
        for (var index = first + 1; index < end && _rows[first..index].Count(IsData) <= MostTitlesLikeData; index++)
        {
            var row = _rows[index];
            var isRepeat = _rows[..first].Exists(above => above.Cells.SequenceEqual(row.Cells));
            if (NamesTime(row) && !isRepeat && _rows.FindIndex(index, IsData) is > 0 and var below)
            {
                return below;
            }
        }

        return first;
    }

    /// <summary>
    /// The nearest row above that has a name that the caller gave, or else names the time, or else has several cells.
    /// </summary>
    private int HeaderAbove(int firstData, IReadOnlyList<string> givenNames)
    {
        var above = Enumerable
            .Range(0, firstData)
            .Reverse()
            .Where(index => !HasTime(_rows[index]))
            .Take(RowsSearchedAbove)
            .ToList();
        var nearest = above.FirstOrDefault(index => HasSeveralCells(_rows[index]), -1);
        if (nearest < 0)
        {
            return -1;
        }

        var width = _rows[nearest].Cells.Length;
        var withGivenName = above.Where(index => HasGivenName(_rows[index].Cells));
        var namingTime = above.Where(index => NamesTime(_rows[index]) && _rows[index].Cells.Length >= width);
        return withGivenName.Concat(namingTime).FirstOrDefault(nearest);

        bool HasSeveralCells(TextRow row) => row.Cells.Length > 1 && OtherCells(row).Any(cell => cell.Length > 0);

        bool HasGivenName(string[] cells) =>
            cells.Intersect(givenNames, StringComparer.OrdinalIgnoreCase).Any() && !cells.All(NumberParser.IsNumber);
    }
}
