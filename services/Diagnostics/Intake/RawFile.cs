using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Layouts;
using Forecasting.Diagnostics.Tables;
using Forecasting.Hosting.Contracts;
using Forecasting.Models.Numerics;
using Forecasting.Series.Problems;
using Forecasting.V1;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Intake;

/// <summary>The rows that share a value of the series column, in the file's order.</summary>
internal sealed class RawGroup(string id, int columns)
{
    public string Id { get; } = id;

    public List<Stamp> Stamps { get; } = [];

    public List<Stamp> Issued { get; } = [];

    /// <summary>One list for each of <see cref="Layout.Values"/>.</summary>
    public List<double>[] Values { get; } = [.. Enumerable.Range(0, columns).Select(_ => new List<double>())];

    /// <summary>For each load column, the first cell that was not a number.</summary>
    public ForecastingException?[] Faults { get; } = new ForecastingException?[columns];
}

/// <summary>Every row of a table, read in one pass, with its time still as written.</summary>
internal sealed class RawFile
{
    /// <summary>What a series costs in memory before its first value, counted in values.</summary>
    private const int SeriesCost = 200;

    private readonly Dictionary<string, RawGroup> groups = [];
    private readonly NumberColumn[] numbers;
    private readonly CellBudget budget;
    private readonly List<Finding> findings;
    private readonly Dictionary<string, (string First, int Count)> skipped = [];
    private ForecastingException? untimed;
    private RawGroup? group;
    private Stamp previous;

    public RawFile(Layout layout, DecimalMark decimalMark, CellBudget budget, CancellationToken cancellationToken)
    {
        (Layout, this.budget, findings) = (layout, budget, [.. layout.Findings]);
        var mark = decimalMark switch
        {
            DecimalMark.Point => '.',
            DecimalMark.Comma => ',',
            _ => '\0',
        };
        numbers = [.. layout.Values.Select(_ => new NumberColumn(layout.Table, mark))];
        var width = Math.Max(layout.Values.Count, layout.HoursAcross.Count);
        using (var rows = Table.Open())
        {
            while (rows.Next())
            {
                cancellationToken.ThrowIfCancellationRequested();
                budget.SpendRow(Table, rows, width);
                if (rows.Number >= layout.Preview.FirstRow)
                {
                    Read(rows);
                }
            }
        }

        if (RowCount == 0)
        {
            throw untimed
                ?? new ForecastingException(
                    Codes.EmptyFile,
                    $"{Table.At(layout.Preview.FirstRow)}: no row from here on has a time that can be read."
                );
        }

        SettleDecimalMark();
        findings.AddRange(
            skipped.Select(kind => new Finding(
                kind.Key,
                kind.Key == Codes.NotesSkipped ? Series.Problems.Severity.Info : Series.Problems.Severity.Warning,
                kind.Value.First + (kind.Value.Count > 1 ? $" So were {kind.Value.Count - 1:N0} more." : "")
            ))
        );
    }

    public Layout Layout { get; }

    public Table Table => Layout.Table;

    public IReadOnlyCollection<RawGroup> Groups => groups.Values;

    public IReadOnlyList<Finding> Findings => findings;

    public long RowCount { get; private set; }

    private void Read(Rows row)
    {
        if (!Layout.Time.TryRead(row, previous, out var stamp))
        {
            Skip(row);
            return;
        }

        // A number with no time is a footnote at the end of a file, and a slip anywhere else.
        if (untimed is not null)
        {
            throw untimed;
        }

        CheckWidth(row);
        previous = stamp = stamp with { Row = row.Number };
        RowCount++;
        var into = GroupOf(row);
        if (Layout.HoursAcross.Count > 0)
        {
            foreach (var (column, time) in Layout.HoursAcross)
            {
                into.Stamps.Add(stamp.At(time));
                Append(row, column, into, 0);
            }

            return;
        }

        into.Stamps.Add(stamp);
        for (var value = 0; value < numbers.Length; value++)
        {
            Append(row, Layout.Values[value].Column, into, value);
        }

        if (Layout.Issued >= 0)
        {
            into.Issued.Add(
                StampParser.TryParse(row[Layout.Issued], out var issued)
                || StampParser.TryNumeric(row[Layout.Issued], out issued)
                    ? issued with
                    {
                        Row = row.Number,
                    }
                    : throw Unreadable(row, CellText.Quote(row[Layout.Issued]))
            );
        }
    }

    private void Append(Rows row, int column, RawGroup into, int value)
    {
        if (numbers[value].Append(row[column], row.Number, into.Values[value]))
        {
            return;
        }

        var what =
            $"{Table.At(row.Number)}: {CellText.Quote(row[column])} in column '{Layout.Preview.Label(column)}' is not a number";
        if (Layout.Values[value].Input is null)
        {
            into.Faults[value] ??= new(Codes.NotANumber, $"{what}. Correct it, or leave the cell empty for a gap.");
        }
        else
        {
            Note(Codes.NotANumber, $"{what}, and was taken as missing.");
        }
    }

    private RawGroup GroupOf(Rows row)
    {
        // An empty name is a merged cell, and belongs to the series above.
        var id = row[Layout.Series];
        if (group is not null && (id.IsEmpty || id.SequenceEqual(group.Id)))
        {
            return group;
        }

        if (!groups.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(id, out group))
        {
            budget.Spend((SeriesCost * numbers.Length) + id.Length, Table.Name);
            group = new(id.ToString(), numbers.Length);
            groups.Add(group.Id, group);
        }

        return group;
    }

    /// <summary>A thousands or decimal comma that lacks its quotes splits a number over two cells.</summary>
    private void CheckWidth(Rows row)
    {
        var width = Layout.Preview.Names.Length;
        if (
            row.Count > width
            && Table.Separator is ',' or ' '
            && NumberParser.TryParse(row[width], out _)
            && NumberParser.TryParse(row[width - 1], out _)
        )
        {
            throw new ForecastingException(
                Codes.TooManyCells,
                $"{Table.At(row.Number)} has more cells than the header, ending {CellText.Quote($"{row[width - 1]}{Table.Separator}{row[width]}")}. "
                    + "Put quotes round a number that holds the separator, or give the extra column a header."
            );
        }
    }

    private void Skip(Rows row)
    {
        var cells = row.ToArray();
        if (
            cells.All(cell => CellText.IsMissing(cell))
            || cells.SequenceEqual(Layout.Preview.Header, StringComparer.OrdinalIgnoreCase)
        )
        {
            return;
        }

        var key = Preview.Cell(cells, Layout.Time.Key);
        var hasValue = Layout.Values.Any(value => NumberParser.IsNumber(Preview.Cell(cells, value.Column)));
        var isSummary = hasValue && cells.Any(cell => new ColumnName(cell).IsSummary);
        if (hasValue && !isSummary && cells[0] is not ['#', ..])
        {
            untimed ??= Unreadable(row, Layout.Time.Text(row));
            if (key.Any(char.IsAsciiDigit) && key.Count(char.IsLetter) < 6)
            {
                throw untimed;
            }
        }

        Note(
            hasValue && !isSummary ? Codes.RowsSkipped : Codes.NotesSkipped,
            $"{Table.At(row.Number)} has no time, and was skipped: {CellText.Quote(string.Join(' ', cells))}."
        );
    }

    private void Note(string code, string message) =>
        skipped[code] = skipped.TryGetValue(code, out var kind) ? (kind.First, kind.Count + 1) : (message, 1);

    private ForecastingException Unreadable(Rows row, string text) =>
        new(
            Codes.InvalidTime,
            $"{Table.At(row.Number)}: {text} cannot be read as {(Layout.Time is { Date: < 0, Month: < 0 } ? "a year, such as 2024" : "a time, such as 2024-07-14 15:00")}. Correct or remove the row."
        );

    private void SettleDecimalMark()
    {
        var shown = numbers.Select(column => column.Mark).Where(mark => mark != '\0').Distinct().ToList();
        foreach (var column in numbers)
        {
            if (column.Undecided is not var (row, text, mark))
            {
                continue;
            }

            if (shown.Count != 1 && Table.Separator == ';')
            {
                throw new ForecastingException(
                    Codes.AmbiguousNumber,
                    $"{Table.At(row)}: the '{mark}' in '{text}' may mark decimals or thousands. Say which with --decimal point or --decimal comma."
                );
            }

            if (shown.Count != 1 && (mark == ',' || Table.Separator != ','))
            {
                findings.Add(
                    Finding.Info(
                        Codes.DecimalMarkAssumed,
                        $"{Table.At(row)}: the '{mark}' in '{text}' is taken to mark {(mark == ',' ? "thousands" : "decimals")}. --decimal comma says otherwise."
                    )
                );
            }

            column.Settle(shown is [var only] ? only : '.');
        }
    }
}
