using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Tables;

/// <summary>Counts rows and values against the limits before memory is taken for them.</summary>
internal sealed class CellBudget(Limits limits)
{
    /// <summary>Cells that are passed over cost time too, at about this many for one that is kept.</summary>
    private const int SkippedCellsPerValue = 16;

    private readonly HashSet<string> _stations = [];
    private long _spent;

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

        Spend(Math.Max(values, row.Count / SkippedCellsPerValue), table.Name);
    }

    /// <summary>Counts a weather station, unless its name is empty or has been counted.</summary>
    public void SpendStation(string station, string place)
    {
        if (station != "" && _stations.Add(station) && _stations.Count > limits.Stations)
        {
            throw Limits.Exceeded(nameof(Limits.Stations), limits.Stations, $"{place} names one station too many");
        }
    }

    public void Spend(long values, string owner)
    {
        _spent += values;
        if (_spent > limits.Values)
        {
            throw Limits.Exceeded(
                nameof(Limits.Values),
                limits.Values,
                $"{owner} makes {_spent:N0} values or more, gaps included"
            );
        }
    }
}
