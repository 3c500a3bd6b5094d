using Forecasting.Diagnostics.Cells;

namespace Forecasting.Diagnostics.Tables;

/// <summary>Rows of text cells, whatever the file's format, which can be read more than once.</summary>
/// <param name="Name">The file, and the sheet where there are several.</param>
/// <param name="Format">The format in words.</param>
/// <param name="Separator">What separates the cells of a text file; otherwise zero.</param>
/// <param name="Open">Starts at the first row.</param>
internal sealed record Table(string Name, string Format, char Separator, Func<Rows> Open)
{
    /// <summary>A row's place, as the start of a message.</summary>
    public string At(int row) => $"{Name}, row {row}";
}

/// <summary>A cursor over a table's rows.</summary>
internal abstract class Rows : IDisposable
{
    /// <summary>The row's number as an editor or a spreadsheet shows it.</summary>
    public int Number { get; protected set; }

    /// <summary>The number of cells in the row.</summary>
    public int Count { get; protected set; }

    /// <summary>A cell, tidied by <see cref="CellText"/>. It is empty past the row's end, and lasts until the next row.</summary>
    public ReadOnlySpan<char> this[int column] => (uint)column < (uint)Count ? CellText.Tidy(Raw(column)) : default;

    public abstract bool Next();

    public abstract void Dispose();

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

/// <summary>Rows that come as arrays of strings.</summary>
internal sealed class ListedRows(IEnumerable<(int Number, string[] Cells)> rows) : Rows
{
    private readonly IEnumerator<(int Number, string[] Cells)> cursor = rows.GetEnumerator();

    public ListedRows(IEnumerable<string[]> rows)
        : this(rows.Select((cells, index) => (index + 1, cells))) { }

    public override bool Next()
    {
        if (!cursor.MoveNext())
        {
            return false;
        }

        (Number, Count) = (cursor.Current.Number, cursor.Current.Cells.Length);
        return true;
    }

    public override void Dispose() => cursor.Dispose();

    protected override ReadOnlySpan<char> Raw(int column) => cursor.Current.Cells[column];
}
