using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Layouts;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Problems;
using DecimalMark = Forecasting.V1.DecimalMark;

namespace Forecasting.Diagnostics.Intake;

/// <summary>Every row of a table, read in one pass, with its time still as written.</summary>
internal sealed class RawFile
{
    /// <summary>What a series costs in memory before its first value, counted in values.</summary>
    private const int SeriesCost = 200;

    /// <summary>A time cell with digits and fewer letters than this is a mistyped time, and not a note.</summary>
    private const int ShortestNote = 6;

    private readonly Dictionary<string, RawGroup> _groups = [];
    private readonly NumberColumn[] _numbers;
    private readonly int[] _valueColumns;
    private readonly TimeReader _times;
    private readonly bool _hasHoursAcross;
    private readonly CellBudget _budget;
    private readonly List<Finding> _findings;

    /// <summary>For each code, the first row that was passed over, and how many were.</summary>
    private readonly Dictionary<string, (Finding First, int Count)> _passedOver = [];

    /// <summary>The error for a row with a value and no time. It stands only if a row with a time follows.</summary>
    private ForecastingException? _untimed;

    private RawGroup? _group;

    public RawFile(Layout layout, DecimalMark decimalMark, CellBudget budget, CancellationToken cancellationToken)
    {
        Layout = layout;
        _budget = budget;
        _findings = [.. layout.Findings];
        var mark = DecimalMarks.Of(decimalMark);
        _numbers = [.. layout.Values.Select(_ => new NumberColumn(Table, mark))];
        _valueColumns = [.. layout.Values.Select(value => value.Column)];
        _times = new(layout.Time);
        _hasHoursAcross = layout.HoursAcross.Count > 0;
        ReadRows(cancellationToken);
        DecimalMarks.Settle(_numbers, Table, _numbers.Select(column => column.Mark), _findings);
        foreach (var (first, count) in _passedOver.Values)
        {
            _findings.Add(
                count == 1 ? first : first with { Message = $"{first.Message} So were {count - 1:N0} more." }
            );
        }
    }

    public Layout Layout { get; }

    public Table Table => Layout.Table;

    public IReadOnlyCollection<RawGroup> Groups => _groups.Values;

    public IReadOnlyList<Finding> Findings => _findings;

    public long RowCount { get; private set; }

    /// <summary>Whether it has a row that was passed over, or a value that is missing.</summary>
    public bool HasHoles =>
        _passedOver.Count > 0 || Groups.SelectMany(group => group.Values).Any(values => values.Exists(double.IsNaN));

    private void ReadRows(CancellationToken cancellationToken)
    {
        var valuesPerRow = Math.Max(Layout.Values.Count, Layout.HoursAcross.Count);
        var firstRow = Layout.Preview.FirstRow;
        using var rows = Table.Open();
        while (rows.Next())
        {
            cancellationToken.ThrowIfCancellationRequested();
            _budget.SpendRow(Table, rows, valuesPerRow);
            if (rows.Number < firstRow)
            {
                continue;
            }

            if (_times.TryRead(rows))
            {
                Read(rows);
            }
            else
            {
                Skip(new(rows.Number, rows.ToArray()));
            }
        }

        if (RowCount == 0)
        {
            var message = $"{Table.At(Layout.Preview.FirstRow)}: no row from here on has a time that can be read.";
            throw _untimed ?? new ForecastingException(Codes.EmptyFile, message);
        }
    }

    private void Read(Rows row)
    {
        // A number with no time is a footnote at the end of a file, and a slip anywhere else.
        if (_untimed is not null)
        {
            throw _untimed;
        }

        if (row.Count > Layout.Preview.Names.Length)
        {
            CheckWidth(row);
        }

        var time = _times.Last with { Row = row.Number };
        RowCount++;
        var group = GroupOf(row);
        if (Layout.Unit != ColumnChoices.None)
        {
            ReadUnit(row, group);
        }

        if (_hasHoursAcross)
        {
            foreach (var (column, clock) in Layout.HoursAcross)
            {
                group.Times.Add(time with { Clock = clock });
                Append(row, column, group, 0);
            }

            return;
        }

        group.Times.Add(time);
        for (var value = 0; value < _numbers.Length; value++)
        {
            Append(row, _valueColumns[value], group, value);
        }

        if (Layout.Issued != ColumnChoices.None)
        {
            if (!TimeParser.TryAny(row[Layout.Issued], out var issued))
            {
                throw Unreadable(row.Number, CellText.Quote(row[Layout.Issued]));
            }

            group.Issued.Add(issued with { Row = row.Number });
        }
    }

    private void Append(Rows row, int column, RawGroup group, int value)
    {
        if (!_numbers[value].Append(row, column, group.Values[value]))
        {
            NoteNotANumber(row, column, group, value);
        }
    }

    private void NoteNotANumber(Rows row, int column, RawGroup group, int value)
    {
        var what =
            $"{Table.At(row.Number)}: {CellText.Quote(row[column])} in column '{Layout.Preview.Label(column)}' "
            + "is not a number";
        if (Layout.Values[value].Input is null)
        {
            group.Faults[value] ??= new(Codes.NotANumber, $"{what}. Correct it, or leave the cell empty for a gap.");
        }
        else
        {
            PassOver(Finding.Warning(Codes.NotANumber, $"{what}, and was taken as missing."));
        }
    }

    private void ReadUnit(Rows row, RawGroup group)
    {
        var unit = row[Layout.Unit].TrimEnd('.');
        if (unit.IsEmpty || unit.Equals(group.UnitCell, StringComparison.OrdinalIgnoreCase) || CellText.IsMissing(unit))
        {
            return;
        }

        if (group.UnitCell == "")
        {
            group.UnitCell = unit.ToString();
            return;
        }

        var message =
            $"{Table.At(row.Number)}: the unit is {CellText.Quote(unit)} here, "
            + $"and {CellText.Quote(group.UnitCell)} above. "
            + "Values are never converted, so give a series in one unit.";
        for (var value = 0; value < group.Faults.Length; value++)
        {
            group.Faults[value] ??= new(Codes.MixedUnits, message);
        }
    }

    private RawGroup GroupOf(Rows row)
    {
        // An empty name is a merged cell, and belongs to the series or station above.
        var id = row[Layout.Series];
        var station = row[Layout.Station];
        if (_group is null)
        {
            return _group = FindGroup(id, station, row.Number);
        }

        id = id.IsEmpty ? _group.Id : id;
        station = station.IsEmpty ? _group.Station : station;

        // Rows either stay with one series or go through all in the same order, which spares a look-up.
        if (_group.Following is not { } next || !id.SequenceEqual(next.Id) || !station.SequenceEqual(next.Station))
        {
            _group.Following = FindGroup(id, station, row.Number);
        }

        return _group = _group.Following!;
    }

    private RawGroup FindGroup(ReadOnlySpan<char> id, ReadOnlySpan<char> station, int row)
    {
        var key = station.IsEmpty ? id : $"{id}\0{station}";
        if (!_groups.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key, out var group))
        {
            _budget.Spend((SeriesCost * _numbers.Length) + key.Length, Table.Name);
            group = new(id.ToString(), Layout.Values) { Station = station.ToString() };
            _budget.SpendStation(group.Station, Table.At(row));
            _groups.Add(key.ToString(), group);
        }

        return group;
    }

    /// <summary>A thousands or decimal comma that lacks its quotes splits a number over two cells.</summary>
    private void CheckWidth(Rows row)
    {
        var width = Layout.Preview.Names.Length;
        var mayBeSplit = Table.Separator is ',' or ' ';
        if (mayBeSplit && NumberParser.TryParse(row[width], out _) && NumberParser.TryParse(row[width - 1], out _))
        {
            var ending = CellText.Quote($"{row[width - 1]}{Table.Separator}{row[width]}");
            throw new ForecastingException(
                Codes.TooManyCells,
                $"{Table.At(row.Number)} has more cells than the header, ending {ending}. "
                    + "Put quotes round a number that holds the separator, or give the extra column a header."
            );
        }
    }

    private void Skip(TextRow row)
    {
        var isHeader = row.Cells.SequenceEqual(Layout.Preview.Header.Cells, StringComparer.OrdinalIgnoreCase);
        if (isHeader || row.Cells.All(cell => CellText.IsMissing(cell)))
        {
            return;
        }

        var message =
            $"{Table.At(row.Number)} has no time, and was skipped: {CellText.Quote(string.Join(' ', row.Cells))}.";
        var hasValue = Layout.Values.Any(value => NumberParser.IsNumber(row[value.Column]));
        if (
            !hasValue
            || Layout.Time.IsYearTotal(row, _times.Last)
            || row.Cells.Any(cell => new ColumnName(cell).IsSummary)
        )
        {
            PassOver(Finding.Info(Codes.NotesSkipped, message));
            return;
        }

        if (!row[0].StartsWith('#'))
        {
            _untimed ??= Unreadable(row.Number, Layout.Time.Text(row));
            var time = row[Layout.Time.Key];
            if (time.Any(char.IsAsciiDigit) && time.Count(char.IsLetter) < ShortestNote)
            {
                throw _untimed;
            }
        }

        PassOver(Finding.Warning(Codes.RowsSkipped, message));
    }

    private void PassOver(Finding finding)
    {
        var (first, count) = _passedOver.GetValueOrDefault(finding.Code, (finding, 0));
        _passedOver[finding.Code] = (first, count + 1);
    }

    private ForecastingException Unreadable(int row, string text)
    {
        var wanted = Layout.Time.IsYearAlone ? "a year, such as 2024" : "a time, such as 2024-07-14 15:00";
        return new(
            Codes.InvalidTime,
            $"{Table.At(row)}: {text} cannot be read as {wanted}. Correct or remove the row."
        );
    }
}
