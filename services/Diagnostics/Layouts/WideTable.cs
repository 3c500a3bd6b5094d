using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>
/// Turns a table with a column for each year or month, as statistical offices publish them, into a row for each value.
/// </summary>
internal sealed class WideTable
{
    private const int MostTitleRows = 20;
    private const int None = ColumnChoices.None;

    private readonly Table _table;
    private readonly PeriodHeader _header;

    /// <summary>The first rows that hold values.</summary>
    private readonly List<TextRow> _body;

    /// <summary>The column that gives each row's year or month, where the header gives only the other.</summary>
    private readonly int _periodColumn = None;

    private readonly int _unitColumn;
    private readonly List<int> _nameColumns;

    private WideTable(Table table, PeriodHeader header, List<TextRow> firstRows)
    {
        _table = table;
        _header = header;
        _body = firstRows.FindAll(row => row.Number > header.Row.Number && HasValues(row));

        // Labels stand before the values, or else after them.
        var labels = Enumerable.Range(0, header.Periods[0].Column).ToList();
        if (labels.Count == 0)
        {
            labels.AddRange(Enumerable.Range(0, header.Row.Cells.Length).Skip(header.Periods[^1].Column + 1));
            labels.RemoveAll(column => new ColumnName(header.Row[column]).IsSummary);
        }

        if (header.Kind == PeriodKind.MonthsOfYear)
        {
            _periodColumn = FirstThatMostly(labels, cell => DateParser.TryLikelyYear(cell, out _));
        }
        else if (header.Kind == PeriodKind.Years && _body.Count >= 12)
        {
            _periodColumn = labels.FirstOrDefault(HoldsMonths, None);
        }

        _unitColumn = FirstThatMostly(labels, cell => Units.OfCell(cell) != "");
        _nameColumns = NameColumns([.. labels.Except([_periodColumn, _unitColumn])]);
    }

    private bool IsYearly => _header.Kind == PeriodKind.Years && _periodColumn == None;

    /// <summary>
    /// The table as <c>series,year,load,unit</c> or <c>series,date,load,unit</c>, or null if it is not wide.
    /// </summary>
    /// <param name="table">The table.</param>
    /// <param name="firstRows">Its first rows.</param>
    /// <param name="isLoadNamed">Whether the caller has named the load's column, which may be one month's.</param>
    public static Table? Unfold(Table table, List<TextRow> firstRows, bool isLoadNamed)
    {
        var header = firstRows.Take(MostTitleRows).Select(PeriodHeader.Of).FirstOrDefault(found => found is not null);
        if (header is null)
        {
            return null;
        }

        var wide = new WideTable(table, header, firstRows);
        if (header.Kind == PeriodKind.MonthsOfYear && (isLoadNamed || !wide.IsRowAYear()))
        {
            return null;
        }

        return table with
        {
            Open = () => new ListedRows(wide.Rows()),
            Format = $"{table.Format}, a column for each {(header.Kind == PeriodKind.Years ? "year" : "month")}",
            Titles = [.. firstRows.TakeWhile(row => row.Number <= header.Row.Number).Select(row => row.Cells)],
            Findings = [.. wide.Findings()],
        };
    }

    /// <summary>Whether the rows are years, and no column beside the months is more plainly the load.</summary>
    private bool IsRowAYear()
    {
        var months = _header.Periods.ConvertAll(month => month.Column);
        var monthScore = new ColumnName(_header.Row[months[0]]).LoadScore;
        var others = Enumerable.Range(0, _header.Row.Cells.Length).Except([.. months, _periodColumn]);
        var likelierLoads = others.Where(column => new ColumnName(_header.Row[column]).LoadScore > monthScore);
        return _periodColumn != None && FirstThatMostly(likelierLoads, NumberParser.IsNumber) == None;
    }

    private bool HasValues(TextRow row) => _header.Periods.Exists(period => NumberParser.IsNumber(row[period.Column]));

    private int FirstThatMostly(IEnumerable<int> columns, Func<string, bool> test) =>
        columns.FirstOrDefault(column => 2 * _body.Count(row => test(row[column])) > _body.Count, None);

    private bool HoldsMonths(int column)
    {
        var isNamedMonth = new ColumnName(_header.Row[column]).IsMonth;
        var months = _body.Select(row =>
            isNamedMonth ? MonthNames.NumberOrName(row[column]) : MonthNames.Number(row[column])
        );
        return months.Where(month => month > 0).Distinct().Count() == 12;
    }

    /// <summary>The first column of labels that tells the rows apart, or else all of them together.</summary>
    private List<int> NameColumns(List<int> labels)
    {
        labels.RemoveAll(column => _body.TrueForAll(row => row[column] == ""));
        var single = labels.FindIndex(column =>
            _body.Where(row => row[column] != "").DistinctBy(row => (row[column], row[_periodColumn])).Count()
            == _body.Count
        );
        return single >= 0 ? [labels[single]] : labels;
    }

    private IEnumerable<Finding> Findings()
    {
        if (IsYearly)
        {
            yield break;
        }

        var periods = _header.Periods;
        var columns = $"'{_header.Row[periods[0].Column]}' to '{_header.Row[periods[^1].Column]}'";
        var message =
            $"{_table.Name}: the columns {columns} are read as the values of months, and any totals are left out.";
        if (_header.Kind == PeriodKind.MonthsOfYear && periods[^1].Year > 0)
        {
            message +=
                " A row's year is taken to be that of its first month. "
                + $"For years that start then, give `start_month={periods[0].Month}`.";
        }

        yield return _header.IsNumbered
            ? Finding.Warning(
                Codes.ColumnsAssumed,
                $"{message} If they are series, give `columns={{role: load, name: *}}`."
            )
            : Finding.Info(Codes.ColumnsAssumed, message);
    }

    private IEnumerable<(int, object[])> Rows()
    {
        yield return (_header.Row.Number, ["series", IsYearly ? "year" : "date", "load", "unit"]);
        var names = new string[_nameColumns.Count];
        using var rows = _table.Open();
        while (rows.Next())
        {
            var row = new TextRow(rows.Number, rows.Number > _header.Row.Number ? rows.ToArray() : []);
            if (!HasValues(row) || row.Cells.SequenceEqual(_header.Row.Cells))
            {
                // An empty row still counts against the limit on rows.
                yield return (row.Number, []);
                continue;
            }

            // An empty label is a merged cell, and repeats the one above.
            foreach (var (index, column) in _nameColumns.Index())
            {
                names[index] = row[column] == "" ? names[index] : row[column];
            }

            var id = string.Join(' ', names).Trim() is { Length: > 0 } name ? name : "load";
            foreach (var period in _header.Periods)
            {
                var unit = _unitColumn != None ? row[_unitColumn] : Units.InHeader(id);
                yield return (row.Number, [id, TimeOf(period, row[_periodColumn]), rows.Copy(period.Column), unit]);
            }
        }
    }

    /// <summary>
    /// A value's year or month. A label that is neither, such as Total, is left for the reader to skip or name.
    /// </summary>
    private string TimeOf(PeriodColumn period, string label)
    {
        if (_periodColumn == None)
        {
            return IsYearly ? $"{period.Year}" : $"{period.Year}-{period.Month:00}-01";
        }

        if (_header.Kind == PeriodKind.MonthsOfYear)
        {
            return DateParser.TryYear(label, out var year) ? $"{year + period.Year}-{period.Month:00}-01" : label;
        }

        return MonthNames.NumberOrName(label) is > 0 and var month ? $"{period.Year}-{month:00}-01" : label;
    }
}
