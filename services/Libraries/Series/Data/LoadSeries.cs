namespace Forecasting.Series.Data;

/// <summary>Load at even steps, in the unit it came in. Inside the libraries a gap is NaN.</summary>
/// <remarks>The arrays are shared, not copied: nothing writes to them once a series is made.</remarks>
public abstract record LoadSeries(SeriesInfo Info, double[] Load)
{
    /// <summary>
    /// Columns as long as the load, by name (see <see cref="InputNames"/>). Days and years carry only the incumbent
    /// here.
    /// </summary>
    public IReadOnlyDictionary<string, double[]> Inputs { get; init; } = new Dictionary<string, double[]>();

    /// <summary>The number of steps, gaps included.</summary>
    public int Count => Load.Length;

    /// <summary>The number of steps up to and including the last known load.</summary>
    public int LoadCount => Array.FindLastIndex(Load, double.IsFinite) + 1;
}
