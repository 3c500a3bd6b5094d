using System.Collections.Concurrent;
using Forecasting.Series.Data;
using Forecasting.Storage;

namespace Forecasting.Serving.Live;

/// <summary>Holds series in memory up to a budget, and lets one caller at a time work on each.</summary>
internal sealed class SeriesCache(Database database, ServingSettings settings)
{
    private const long BytesPerMegabyte = 1 << 20;

    /// <summary>Eviction goes on until this share of the budget is used, so that sorting the entries is rare.</summary>
    private const double ShareAfterEviction = 0.9;

    private readonly ConcurrentDictionary<SeriesKey, CacheEntry> _entries = new();
    private readonly long _budget = settings.CacheMegabytes * BytesPerMegabyte;
    private long _bytes;
    private long _uses;
    private int _generation;
    private bool _isEvicting;

    public long Bytes => Interlocked.Read(ref _bytes);

    /// <summary>Entries that were read in an earlier generation are out of date.</summary>
    public int Generation => Volatile.Read(ref _generation);

    /// <summary>A series without waiting for its lock, if memory alone is certain to be current.</summary>
    public LiveSeries? Peek(SeriesKey key) =>
        !database.IsShared && _entries.TryGetValue(key, out var entry) && entry.Generation == Generation
            ? entry.Series
            : null;

    /// <summary>Makes every series be read again, after a restore.</summary>
    public void InvalidateAll() => Interlocked.Increment(ref _generation);

    /// <summary>Waits until nobody else is working on a series. Disposing the result lets the next caller in.</summary>
    public async ValueTask<SeriesLock> LockAsync(SeriesKey key, CancellationToken cancellation)
    {
        while (true)
        {
            var entry = _entries.GetOrAdd(key, static missing => new(missing));
            await entry.Lock.WaitAsync(cancellation);
            if (!entry.IsEvicted)
            {
                return new(this, database, entry);
            }

            entry.Lock.Release();
        }
    }

    /// <summary>Counts an entry's memory and unlocks it. Only <see cref="SeriesLock.Dispose"/> calls this.</summary>
    public void Release(CacheEntry entry)
    {
        entry.LastUse = Interlocked.Increment(ref _uses);
        Count(entry, entry.Bytes);
        if (entry.Series is null)
        {
            Evict(entry);
        }

        entry.Lock.Release();
        if (Bytes > _budget && !Interlocked.Exchange(ref _isEvicting, true))
        {
            EvictLeastRecentlyUsed();
            Volatile.Write(ref _isEvicting, false);
        }
    }

    private void EvictLeastRecentlyUsed()
    {
        foreach (var entry in _entries.Values.OrderBy(entry => entry.LastUse))
        {
            if (Bytes <= _budget * ShareAfterEviction)
            {
                return;
            }

            if (entry.Lock.Wait(0))
            {
                Evict(entry);
                entry.Lock.Release();
            }
        }
    }

    private void Evict(CacheEntry entry)
    {
        Count(entry, 0);
        entry.IsEvicted = true;
        entry.Series = null;
        _entries.TryRemove(new(entry.Key, entry));
    }

    private void Count(CacheEntry entry, int bytes)
    {
        Interlocked.Add(ref _bytes, bytes - entry.CountedBytes);
        entry.CountedBytes = bytes;
    }
}
