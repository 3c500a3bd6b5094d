using Forecasting.Series.Data;
using Forecasting.Serving.Models;

namespace Forecasting.Serving.Live;

/// <summary>What memory holds of one series. Any of it can be dropped, and read again from the store.</summary>
internal sealed class CacheEntry(SeriesKey key)
{
    public SeriesKey Key => key;

    /// <summary>Held by the one <see cref="SeriesLock"/> that may use the entry.</summary>
    public SemaphoreSlim Lock { get; } = new(1);

    /// <summary>The committed series. It is the only part that may be read without the lock.</summary>
    public LiveSeries? Series { get; set; }

    /// <summary>The serving hourly model, once it has been needed.</summary>
    public ServedModel? Model { get; set; }

    /// <summary>The forecaster at the last committed reading, once it has been needed.</summary>
    public HourlyState? State { get; set; }

    /// <summary>The cache's generation when the series was read.</summary>
    public int Generation { get; set; }

    public long LastUse { get; set; }

    /// <summary>Its share of the cache's total.</summary>
    public int CountedBytes { get; set; }

    public bool IsEvicted { get; set; }

    public int Bytes => Series is null ? 0 : Series.Bytes + (Model?.Bytes ?? 0) + (State?.Bytes ?? 0);
}
