using System.Collections.Concurrent;
using Forecasting.Hosting;
using Forecasting.Storage;

namespace Forecasting.Serving.Live;

/// <summary>Holds series in memory up to a budget, and makes those who work on one series take turns.</summary>
internal sealed class SeriesCache(Database database, ServingSettings settings)
{
    private readonly ConcurrentDictionary<string, Slot> _slots = new();
    private readonly long _budget = settings.CacheMegabytes * (1L << 20);
    private long _bytes;
    private long _uses;
    private int _generation;
    private int _isTrimming;

    public long Bytes => Interlocked.Read(ref _bytes);

    /// <summary>A series' newest forecast, if memory alone can vouch for it.</summary>
    public V1.Forecast? PeekLatest(string id) =>
        !database.IsShared && _slots.TryGetValue(id, out var slot) && slot.Generation == _generation
            ? slot.Latest
            : null;

    /// <summary>Makes every series be read again, after a restore.</summary>
    public void Distrust() => Interlocked.Increment(ref _generation);

    /// <summary>Waits for a series' turn. Disposing the result passes it on.</summary>
    public async ValueTask<Turn> TakeAsync(string id, CancellationToken cancellation)
    {
        while (true)
        {
            var slot = _slots.GetOrAdd(id, static name => new(name));
            await slot.Gate.WaitAsync(cancellation);
            if (!slot.IsDropped)
            {
                return new(this, slot);
            }

            slot.Gate.Release();
        }
    }

    private LiveSeries Load(Slot slot)
    {
        if (slot.Live is null || slot.Generation != _generation)
        {
            var (generation, stale) = (_generation, slot.Live ?? slot.Stale);
            slot.Live = database.Read(session =>
            {
                // After a lost race the model is nearly always still the serving one, and it is the costly part to read.
                var live = LiveSeries.Read(session, slot.Id);
                live.Model = stale?.Model is { } model && model.IsServing(session, live.Row) ? model : null;
                return live;
            });
            (slot.Generation, slot.Stale) = (generation, null);
        }

        return slot.Live;
    }

    private void Release(Slot slot)
    {
        (slot.Latest, slot.Stale, slot.LastUse) = (slot.Live?.Current, null, Interlocked.Increment(ref _uses));
        var bytes = slot.Live?.Bytes ?? 0;
        Interlocked.Add(ref _bytes, bytes - slot.Bytes);
        slot.Bytes = bytes;
        if (slot.Live is null)
        {
            Drop(slot);
        }

        slot.Gate.Release();
        if (Bytes > _budget && Interlocked.Exchange(ref _isTrimming, 1) == 0)
        {
            Trim();
            Volatile.Write(ref _isTrimming, 0);
        }
    }

    /// <summary>Drops the least recently used series until a tenth of the budget is free, so that sorting them is rare.</summary>
    private void Trim()
    {
        foreach (var slot in _slots.Values.OrderBy(slot => slot.LastUse).TakeWhile(_ => Bytes > _budget * 0.9))
        {
            if (slot.Gate.Wait(0))
            {
                Drop(slot);
                slot.Gate.Release();
            }
        }
    }

    private void Drop(Slot slot)
    {
        Interlocked.Add(ref _bytes, -slot.Bytes);
        (slot.IsDropped, slot.Bytes, slot.Latest) = (true, 0, null);
        _slots.TryRemove(new(slot.Id, slot));
    }

    /// <summary>The right to read and change one series.</summary>
    internal readonly struct Turn(SeriesCache cache, Slot slot) : IDisposable
    {
        /// <summary>The series, read from the store if memory does not have it.</summary>
        /// <exception cref="Series.Problems.ForecastingException">There is no such series.</exception>
        public LiveSeries Series => cache.Load(slot);

        /// <summary>Throws away what memory has, because it is behind the store or ahead of it.</summary>
        public void Forget() => (slot.Stale, slot.Live) = (slot.Live, null);

        public void Dispose() => cache.Release(slot);
    }

    internal sealed class Slot(string id)
    {
        public string Id => id;

        public SemaphoreSlim Gate { get; } = new(1);

        public LiveSeries? Live { get; set; }

        public LiveSeries? Stale { get; set; }

        /// <summary>Set only between turns, so that it never shows a forecast that is not yet on disk.</summary>
        public V1.Forecast? Latest { get; set; }

        public int Generation { get; set; }

        public long LastUse { get; set; }

        public int Bytes { get; set; }

        public bool IsDropped { get; set; }
    }
}
