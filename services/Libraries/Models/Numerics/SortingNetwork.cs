using System.Numerics;
using System.Runtime.CompilerServices;
using Forecasting.Models.Hourly.Auto;

namespace Forecasting.Models.Numerics;

/// <summary>
/// Sorts each clock hour of some profiles apart from the others, by Batcher's merge exchange (Knuth, 5.2.2 M). Its
/// comparisons do not depend on the values, so all 24 hours are sorted at once in the lanes of the vectors.
/// </summary>
internal sealed class SortingNetwork
{
    private readonly (int Low, int High)[] _comparisons;

    public SortingNetwork(int count)
    {
        var comparisons = new List<(int, int)>();
        var half = (int)BitOperations.RoundUpToPowerOf2((uint)count) / 2;
        for (var bit = half; bit > 0; bit /= 2)
        {
            AddPass(distance: bit, bit, wanted: 0);
            for (var span = half; span > bit; span /= 2)
            {
                AddPass(distance: span - bit, bit, wanted: bit);
            }
        }

        _comparisons = [.. comparisons];

        void AddPass(int distance, int bit, int wanted)
        {
            var lows = Enumerable.Range(0, count - distance).Where(low => (low & bit) == wanted);
            comparisons.AddRange(lows.Select(low => (low, low + distance)));
        }
    }

    /// <summary>Each hour's quantile among sorted profiles, interpolated between the nearest two.</summary>
    public static Profile Quantile(ReadOnlySpan<Profile> sorted, double level)
    {
        var position = level * (sorted.Length - 1);
        var below = Math.Min((int)position, sorted.Length - 2);
        return sorted[below] + ((float)(position - below) * (sorted[below + 1] - sorted[below]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(Span<Profile> values)
    {
        foreach (var (low, high) in _comparisons)
        {
            Profile.Order(ref values[low], ref values[high]);
        }
    }
}
