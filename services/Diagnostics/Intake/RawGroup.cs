using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Layouts;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Intake;

/// <summary>The rows that share a series and a station, in the file's order.</summary>
internal sealed class RawGroup(string id, IReadOnlyList<ValueColumn> columns)
{
    public string Id { get; } = id;

    /// <summary>Its value of the station column, or empty.</summary>
    public string Station { get; init; } = "";

    /// <summary>The group of the row that last followed one of its own.</summary>
    public RawGroup? Following { get; set; }

    public List<WrittenTime> Times { get; } = [];

    public List<WrittenTime> Issued { get; } = [];

    /// <summary>One list for each of <see cref="Layout.Values"/>.</summary>
    public List<double>[] Values { get; } = [.. columns.Select(_ => new List<double>())];

    /// <summary>For each load column, the first reason why it cannot be used.</summary>
    public ForecastingException?[] Faults { get; } = new ForecastingException?[columns.Count];

    /// <summary>What its column of units says, as it is written.</summary>
    public string UnitCell { get; set; } = "";

    /// <summary>The values of its first load column, if it has one.</summary>
    public List<double>? Load => Values.Where((_, index) => columns[index].Input is null).FirstOrDefault();

    /// <summary>
    /// Whether a row holds something. Zero is how many exports fill the cell of an hour that does not exist.
    /// </summary>
    public bool HasValue(int row) => Array.Exists(Values, values => values[row] is not (0 or double.NaN));
}
