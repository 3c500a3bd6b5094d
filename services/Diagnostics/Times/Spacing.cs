using NodaTime;

namespace Forecasting.Diagnostics.Times;

/// <summary>The distances between rows' times.</summary>
internal static class Spacing
{
    private const int SampleSize = 500;

    /// <summary>The shortest distance between two different times, in any order, and at most an hour.</summary>
    public static Duration Shortest(Instant[] times)
    {
        var sorted = Array.FindAll(times, time => time != WallClock.Skipped);
        Array.Sort(sorted);
        var distances = sorted.Zip(sorted.Skip(1), (before, after) => after - before);
        return distances.Where(distance => distance > Duration.Zero).Append(Duration.FromHours(1)).Min();
    }

    /// <summary>
    /// The median distance between ordered times, from a sample along them. An hour when there is only one.
    /// </summary>
    public static Duration Usual(Instant[] times)
    {
        var stride = Math.Max(1, times.Length / SampleSize);
        var rows = Enumerable.Range(0, (times.Length - 1) / stride).Select(sample => sample * stride);
        var distances = rows.Select(row => times[row + 1] - times[row]).Order().ToList();
        return distances.Count == 0 ? Duration.FromHours(1) : distances[(distances.Count - 1) / 2];
    }
}
