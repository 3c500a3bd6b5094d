using Forecasting.Models.Numerics;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Tables;

/// <summary>Counts rows and values against the limits before memory is taken for them.</summary>
internal sealed class CellBudget(Limits limits)
{
    private long spent;

    /// <summary>Spends a row's values, and at least one, so that endless blank rows are refused too.</summary>
    public void SpendRow(Table table, Rows row, int values = 1)
    {
        if (row.Count > limits.Columns)
        {
            throw Limits.Exceeded(
                nameof(Limits.Columns),
                limits.Columns,
                $"{table.At(row.Number)} has {row.Count:N0} columns"
            );
        }

        Spend(Math.Max(values, row.Count / 16), table.Name);
    }

    public void Spend(long values, string owner)
    {
        if ((spent += values) > limits.Values)
        {
            throw Limits.Exceeded(
                nameof(Limits.Values),
                limits.Values,
                $"{owner} makes {spent:N0} values or more, gaps included"
            );
        }
    }
}
