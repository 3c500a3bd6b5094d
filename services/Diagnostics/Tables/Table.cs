using System.Globalization;
using Forecasting.Diagnostics.Cells;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Tables;

/// <summary>Rows of cells, whatever the file's format, which can be read more than once.</summary>
/// <param name="Name">The file, and the sheet where there are several.</param>
/// <param name="Format">The format in words.</param>
/// <param name="Separator">What separates the cells of a text file; otherwise zero.</param>
/// <param name="Open">Starts at the first row.</param>
internal sealed record Table(string Name, string Format, char Separator, Func<Rows> Open)
{
    private const int MostFirstRows = 600;
    private const int MostFirstCharacters = 2_000_000;

    /// <summary>About what a string costs in memory besides its characters.</summary>
    private const int CellOverhead = 10;

    /// <summary>The encoding, where it is a guess among old code pages that may have garbled the words.</summary>
    public string? DoubtfulEncoding { get; init; }

    /// <summary>In a table that was rearranged, the rows that stood above its data.</summary>
    public IReadOnlyList<string[]> Titles { get; init; } = [];

    /// <summary>What was assumed in rearranging it.</summary>
    public IReadOnlyList<Finding> Findings { get; init; } = [];

    /// <summary>A row's place, as the start of a message.</summary>
    public string At(int row) => $"{Name}, row {row}";

    /// <summary>Enough of the rows that hold something to judge the table by.</summary>
    public List<TextRow> FirstRows(Limits limits)
    {
        var first = new List<TextRow>();
        var characters = 0;
        var budget = new CellBudget(limits);
        using var rows = Open();
        while (first.Count < MostFirstRows && characters < MostFirstCharacters && rows.Next())
        {
            budget.SpendRow(this, rows);
            if (rows.ToArray() is { Length: > 0 } cells)
            {
                first.Add(new(rows.Number, cells));
                characters += cells.Sum(cell => cell.Length + CellOverhead);
            }
        }

        return first;
    }
}

/// <summary>A row's cells as text, with its number as an editor or a spreadsheet shows it.</summary>
internal sealed record TextRow(int Number, string[] Cells)
{
    /// <summary>A cell, which is empty past the row's end.</summary>
    public string this[int column] => (uint)column < (uint)Cells.Length ? Cells[column] : "";
}

/// <summary>A cursor over a table's rows.</summary>
internal abstract class Rows : IDisposable
{
    /// <summary>The row's number as an editor or a spreadsheet shows it.</summary>
    public int Number { get; protected set; }

    /// <summary>The number of cells in the row.</summary>
    public int Count { get; protected set; }

    /// <summary>
    /// A cell, tidied by <see cref="CellText"/>. It is empty past the row's end, and lasts until the next row.
    /// </summary>
    public ReadOnlySpan<char> this[int column] => (uint)column < (uint)Count ? CellText.Tidy(Raw(column)) : default;

    public abstract bool Next();

    public abstract void Dispose();

    /// <summary>A cell's number, where the file stores it as one and not as text.</summary>
    public virtual double? StoredNumber(int column) => null;

    /// <summary>A cell as a number or a string, to be put in another row.</summary>
    public object Copy(int column) => StoredNumber(column) ?? (object)this[column].ToString();

    /// <summary>The cells up to the last that holds something.</summary>
    public string[] ToArray()
    {
        var cells = new string[Count];
        for (var column = 0; column < Count; column++)
        {
            cells[column] = this[column].ToString();
        }

        return cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];
    }

    protected abstract ReadOnlySpan<char> Raw(int column);
}

/// <summary>Rows that come as arrays of strings and numbers.</summary>
internal sealed class ListedRows(IEnumerable<(int Number, object[] Cells)> rows) : Rows
{
    private readonly IEnumerator<(int Number, object[] Cells)> _cursor = rows.GetEnumerator();

    public ListedRows(IEnumerable<object[]> rows)
        : this(rows.Select((cells, index) => (index + 1, cells))) { }

    public override bool Next()
    {
        if (!_cursor.MoveNext())
        {
            return false;
        }

        Number = _cursor.Current.Number;
        Count = _cursor.Current.Cells.Length;
        return true;
    }

    public override void Dispose() => _cursor.Dispose();

    public override double? StoredNumber(int column) =>
        (uint)column < (uint)Count ? _cursor.Current.Cells[column] as double? : null;

    protected override ReadOnlySpan<char> Raw(int column) =>
        Convert.ToString(_cursor.Current.Cells[column], CultureInfo.InvariantCulture);
}

/// <summary>Where a row stands.</summary>
internal readonly record struct RowPlace(Table Table, int Row)
{
    public override string ToString() => Table.At(Row);
}
