namespace Forecasting.Series.Data;

/// <summary>What identifies a stored series in stores, caches, feeds and operations.</summary>
/// <param name="Id">The name that the caller chose.</param>
public readonly record struct SeriesKey(string Id)
{
    /// <summary>The series as messages name it.</summary>
    public override string ToString() => Id;
}
