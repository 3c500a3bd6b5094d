using System.Globalization;
using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Layouts;
using Forecasting.Diagnostics.Tables;
using Forecasting.Diagnostics.Times;
using Forecasting.Series.Problems;
using NodaTime;
using FileAccount = Forecasting.V1.FileAccount;

namespace Forecasting.Diagnostics.Planning;

/// <summary>A planner's table, read a column at a time in the same spellings as a file of load.</summary>
internal sealed class SideTable
{
    private const int MostTitleRows = 40;
    private const int MostRows = 500_000;

    private readonly Table _table;
    private readonly ReadJob _job;
    private readonly TextRow _header;
    private readonly bool _needsFigures;
    private readonly Dictionary<SideColumn, int> _places;
    private readonly List<(int Number, object[] Cells)> _body = [];

    /// <exception cref="ForecastingException">A column is missing or unknown, or there are no rows.</exception>
    public SideTable(Table table, SideFormat format, ReadJob job)
    {
        _table = table;
        _job = job;
        _needsFigures = format.NeedsFigures;
        _header = HeaderOf(table, format, job) ?? throw Empty(format);
        _places = format.Match(_header.Cells);
        CheckColumns(format);
        ReadBody();
        if (_body.Count == 0)
        {
            throw Empty(format);
        }
    }

    public string Name => _table.Name;

    public int Count => _body.Count;

    /// <summary>The columns that have a header which the format does not know.</summary>
    public IEnumerable<int> Others =>
        Enumerable.Range(0, _header.Cells.Length).Except(_places.Values).Where(column => _header[column] != "");

    /// <summary>A column's place. One that the table lacks has empty cells.</summary>
    public int this[SideColumn column] => _places.GetValueOrDefault(column, ColumnChoices.None);

    /// <summary>The first row that names the most of a format's columns.</summary>
    public static TextRow? HeaderOf(Table table, SideFormat format, ReadJob job) =>
        table
            .FirstRows(job.Limits)
            .Take(MostTitleRows)
            .MaxBy(row => (format.Match(row.Cells).Count, row.Cells.Count(cell => cell != "") > 1));

    public string Header(int column) => new ColumnName(_header[column]).Text;

    /// <summary>A row's place in the file, as the start of a message.</summary>
    public string At(int row) => _table.At(_body[row].Number);

    public string[] Texts(int column) =>
        [.. _body.Select(row => Convert.ToString(CellOf(row.Cells, column), CultureInfo.InvariantCulture) ?? "")];

    /// <summary>The names in a column, none of which may be empty.</summary>
    public string[] Names(int column)
    {
        var names = Texts(column);
        var row = Array.IndexOf(names, "");
        return row < 0 ? names : throw Unfilled(row, column);
    }

    /// <summary>The numbers in a column, with NaN for an empty cell. A percentage becomes a fraction.</summary>
    public double[] NumbersOrGaps(int column)
    {
        var numbers = new NumberColumn(_table, DecimalMarks.Of(_job.Options.DecimalMark));
        var values = new List<double>();
        var texts = Texts(column);
        var cells = _body.Select(row => (row.Number, new[] { WithoutPercent(CellOf(row.Cells, column)) }));
        using var rows = new ListedRows(cells);
        while (rows.Next())
        {
            if (!numbers.Append(rows, 0, values))
            {
                throw Unreadable(Codes.NotANumber, values.Count - 1, column, "a number");
            }
        }

        DecimalMarks.Settle([numbers], _table, MarksShown(), _job.Findings);
        return [.. values.Select((value, row) => texts[row].EndsWith('%') ? value / 100 : value)];
    }

    public double[] Numbers(int column)
    {
        var numbers = NumbersOrGaps(column);
        var row = Array.FindIndex(numbers, double.IsNaN);
        return row < 0 ? numbers : throw Unfilled(row, column);
    }

    /// <summary>The dates in a column. A year or a month alone stands for its first day.</summary>
    public LocalDate[] Days(int column)
    {
        var times = Names(column).Select((text, row) => TimeIn(text, row, column)).ToList();
        var dates = new Dates([(_table, times)], _job.Options, _job.Findings);
        return [.. times.Select(time => dates.DayOf(time, _table))];
    }

    /// <summary>The first and last dates in two columns, with null for an empty cell. A year counts whole.</summary>
    public (LocalDate? First, LocalDate? Last)[] Periods(int firstColumn, int lastColumn)
    {
        var firsts = TimesOrGaps(firstColumn);
        var lasts = TimesOrGaps(lastColumn);
        List<WrittenTime> all = [.. firsts.Concat(lasts).OfType<WrittenTime>()];
        if (all.Count == 0)
        {
            return new (LocalDate?, LocalDate?)[Count];
        }

        var dates = new Dates([(_table, all)], _job.Options, _job.Findings);
        var lastTexts = Texts(lastColumn);
        return [.. Enumerable.Range(0, Count).Select(row => (DayOf(firsts[row]), EndOf(row)))];

        LocalDate? DayOf(WrittenTime? time) => time is { } written ? dates.DayOf(written, _table) : null;

        LocalDate? EndOf(int row) =>
            DateParser.TryYear(lastTexts[row], out _)
                ? DayOf(lasts[row])?.PlusYears(1).PlusDays(-1)
                : DayOf(lasts[row]);

        WrittenTime?[] TimesOrGaps(int column) =>
            [
                .. Texts(column)
                    .Select((text, row) => CellText.IsMissing(text) ? (WrittenTime?)null : TimeIn(text, row, column)),
            ];
    }

    /// <summary>The years in a column, as they are written there, or those of its dates.</summary>
    public int[] Years(int column) =>
        [
            .. Names(column)
                .Select(
                    (text, row) => DateParser.TryYear(text, out var year) ? year : TimeIn(text, row, column).Date.Year
                ),
        ];

    public ForecastingException Unreadable(string code, int row, int column, string wanted) =>
        new(
            code,
            $"{At(row)}: {CellText.Quote(Texts(column)[row])} in column '{Header(column)}' is not {wanted}. Correct it."
        );

    public ForecastingException Unknown(int column, SideFormat format, string remark = "")
    {
        var advice = Suggestion.For(Header(column), format.Columns.Select(known => known.Name));
        return new(
            Codes.UnknownColumn,
            $"{_table.At(_header.Number)}: the column '{Header(column)}' is not known. {advice} {remark}".TrimEnd()
        );
    }

    public FileAccount Account() =>
        new()
        {
            Name = _table.Name,
            Format = _table.Format,
            HeaderRow = _header.Number,
            RowCount = Count,
            Columns =
            {
                _places.Select(place => new V1.ColumnRole { Role = place.Key.Name, Name = Header(place.Value) }),
            },
        };

    private static object CellOf(object[] cells, int column) => cells.ElementAtOrDefault(column) ?? "";

    private static object WithoutPercent(object cell) => cell is string text ? text.TrimEnd('%', ' ') : cell;

    /// <summary>The decimal marks that any of the table's numbers show beyond doubt.</summary>
    private IEnumerable<char> MarksShown()
    {
        foreach (var cell in _body.SelectMany(row => row.Cells).OfType<string>())
        {
            if (NumberParser.TryParse(cell, out var number) && !number.IsAmbiguous && !TimeParser.IsTime(cell))
            {
                yield return number.Mark;
            }
        }
    }

    private WrittenTime TimeIn(string text, int row, int column)
    {
        if (TimeParser.TryParse(text, out var time))
        {
            return time with { Row = _body[row].Number };
        }

        if (DateParser.TryYear(text, out var year))
        {
            return new(new((short)year, 1, 1), Row: _body[row].Number);
        }

        return TimeParser.TryNumeric(text, out time)
            ? time with
            {
                Row = _body[row].Number,
            }
            : throw Unreadable(Codes.InvalidDate, row, column, "a year or a date, such as 2030 or 2030-07-01");
    }

    private void CheckColumns(SideFormat format)
    {
        var missing = format.Columns.FirstOrDefault(column => !column.IsOptional && !_places.ContainsKey(column));
        if (!format.AllowsOthers && _places.Count > 0 && Others.Any())
        {
            throw Unknown(Others.First(), format);
        }

        if (missing is not null)
        {
            var nearest = Suggestion.DidYouMean(Suggestion.Nearest(missing.Name, _header.Cells));
            throw new ForecastingException(
                Codes.UnknownColumn,
                $"{_table.Name} has no column '{missing.Name}'. {nearest}Its header should be like {format.Example}."
            );
        }
    }

    private void ReadBody()
    {
        using var rows = _table.Open();
        while (rows.Next())
        {
            _job.CancellationToken.ThrowIfCancellationRequested();
            _job.Cells.SpendRow(_table, rows, rows.Count);
            if (rows.Number > _header.Number && IsData(new(rows.Number, rows.ToArray())))
            {
                _body.Add((rows.Number, [.. Enumerable.Range(0, rows.Count).Select(rows.Copy)]));
            }

            if (_body.Count > MostRows)
            {
                var message =
                    $"{_table.Name} has over {MostRows:N0} rows, which is the limit. Split the run by series.";
                throw new ForecastingException(Codes.LimitExceeded, message, Fault.LimitExceeded);
            }
        }
    }

    /// <summary>False for an empty row, the header again, and a note or a row of units, which is reported.</summary>
    private bool IsData(TextRow row)
    {
        var filled = Array.FindAll(row.Cells, cell => !CellText.IsMissing(cell));
        if (filled.Length == 0 || row.Cells.SequenceEqual(_header.Cells, StringComparer.OrdinalIgnoreCase))
        {
            return false;
        }

        var hasFigure = Array.Exists(filled, cell => NumberParser.IsNumber(cell) || TimeParser.IsTime(cell));
        if (!hasFigure && (filled.Length == 1 || (_needsFigures && _body.Count == 0) || row[0].StartsWith('#')))
        {
            var message =
                $"{_table.At(row.Number)} has no figure, and was skipped: {CellText.Quote(string.Join(' ', filled))}.";
            _job.Findings.Add(Finding.Info(Codes.NotesSkipped, message));
            return false;
        }

        if (row.Cells.Length > _header.Cells.Length)
        {
            throw new ForecastingException(
                Codes.TooManyCells,
                $"{_table.At(row.Number)} has more cells than the header. "
                    + "Put quotes round a cell that holds the separator, or give the extra column a header."
            );
        }

        return true;
    }

    private ForecastingException Unfilled(int row, int column) =>
        new(Codes.InvalidAssumptions, $"{At(row)} has no {Header(column)}. Fill it in, or remove the row.");

    private ForecastingException Empty(SideFormat format) =>
        new(Codes.EmptyFile, $"{_table.Name} has no rows. It needs some under a header like {format.Example}.");
}
