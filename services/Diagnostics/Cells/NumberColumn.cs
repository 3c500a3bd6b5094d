using Forecasting.Diagnostics.Tables;
using Forecasting.Models.Numerics;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Cells;

/// <summary>Reads one column's numbers. Those such as 1,234 wait until the column, or the file, has shown its decimal mark.</summary>
/// <param name="table">The table, for messages.</param>
/// <param name="given">The caller's decimal mark, or zero.</param>
internal sealed class NumberColumn(Table table, char given)
{
    private readonly List<(List<double> Values, int Index, char Mark)> waiting = [];

    /// <summary>The decimal mark, or zero while it is unknown.</summary>
    public char Mark { get; private set; } = given;

    /// <summary>The first cell that still waits for a decimal mark.</summary>
    public (int Row, string Text, char Mark)? Undecided { get; private set; }

    /// <summary>Appends a cell's number, or NaN for a missing one. False, after appending NaN, when the cell is neither.</summary>
    public bool Append(ReadOnlySpan<char> cell, int row, List<double> values)
    {
        if (!NumberParser.TryParse(cell, out var number))
        {
            values.Add(double.NaN);
            return CellText.IsMissing(cell);
        }

        if (number.IsAmbiguous && Mark == '\0')
        {
            Undecided ??= (row, cell.ToString(), number.Mark);
            waiting.Add((values, values.Count, number.Mark));
        }
        else if (!number.IsAmbiguous && number.Mark != '\0' && number.Mark != Mark)
        {
            Settle(
                Mark == '\0'
                    ? number.Mark
                    : throw new ForecastingException(
                        Codes.MixedDecimalMarks,
                        $"{table.At(row)}: {CellText.Quote(cell)} does not fit the decimal mark '{Mark}' of the rows above or of --decimal. Use one mark in a column."
                    )
            );
        }

        values.Add(number.IsAmbiguous && number.Mark == Mark ? number.Value / 1000 : number.Value);
        return true;
    }

    public void Settle(char mark)
    {
        foreach (var (values, index, _) in waiting.Where(cell => cell.Mark == mark))
        {
            values[index] /= 1000;
        }

        waiting.Clear();
        (Mark, Undecided) = (mark, null);
    }
}
