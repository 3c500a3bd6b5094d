using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Cells;

/// <summary>
/// Reads one column's numbers. Those such as 1,234 wait until the column, or the file, has shown its decimal mark.
/// </summary>
/// <param name="table">The table, for messages.</param>
/// <param name="given">The caller's decimal mark, or zero.</param>
internal sealed class NumberColumn(Table table, char given)
{
    private readonly List<(List<double> Values, int Index, Number Number)> _waiting = [];

    /// <summary>The decimal mark, or zero while it is unknown.</summary>
    public char Mark { get; private set; } = given;

    /// <summary>The first cell that still waits for a decimal mark.</summary>
    public (int Row, string Text, char Mark)? Undecided { get; private set; }

    /// <summary>
    /// Appends a cell's number, or NaN for a missing one. False, after appending NaN, when the cell is neither.
    /// </summary>
    public bool Append(Rows row, int column, List<double> values)
    {
        if (row.StoredNumber(column) is { } stored)
        {
            values.Add(stored);
            return true;
        }

        var cell = row[column];
        if (!NumberParser.TryParse(cell, out var number))
        {
            values.Add(double.NaN);
            return CellText.IsMissing(cell);
        }

        var showsAnotherMark = !number.IsAmbiguous && number.Mark != '\0' && number.Mark != Mark;
        if (showsAnotherMark && Mark != '\0')
        {
            throw new ForecastingException(
                Codes.MixedDecimalMarks,
                $"{table.At(row.Number)}: {CellText.Quote(cell)} does not fit the decimal mark '{Mark}' "
                    + "of the rows above or of `decimal_mark`. Use one mark in a column."
            );
        }

        if (showsAnotherMark)
        {
            Settle(number.Mark);
        }
        else if (number.IsAmbiguous && Mark == '\0')
        {
            Undecided ??= (row.Number, cell.ToString(), number.Mark);
            _waiting.Add((values, values.Count, number));
        }

        values.Add(number.WithDecimalMark(Mark));
        return true;
    }

    /// <summary>Fixes the decimal mark, and with it the numbers that waited.</summary>
    public void Settle(char mark)
    {
        foreach (var (values, index, number) in _waiting)
        {
            values[index] = number.WithDecimalMark(mark);
        }

        _waiting.Clear();
        Mark = mark;
        Undecided = null;
    }
}
