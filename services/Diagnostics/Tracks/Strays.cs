using Forecasting.Diagnostics.Times;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Diagnostics.Tracks;

/// <summary>Sets aside the few rows that a reset clock or a typing slip has dated far from all the others.</summary>
internal static class Strays
{
    private const double LargestShare = 0.2;
    private const int MostNamed = 5;

    /// <summary>Rows are strays when the gap to them is this many times the time that they cover.</summary>
    private const int LeastGapRatio = 200;

    /// <summary>The same for a row a year, where a few early years before a long gap are common.</summary>
    private const int LeastGapRatioOfYears = 25;

    private static readonly Duration s_leastGapBefore = Duration.FromDays(30);

    /// <summary>Longer, since the newest rows may be those of a meter that is back after an outage.</summary>
    private static readonly Duration s_leastGapAfter = Duration.FromDays(90);

    public static Track SetAside(Track track, DateTimeZone zone, List<Finding> findings)
    {
        var sorted = track.IsInOrder() ? track : track.Sorted();
        var times = sorted.Times;
        var mostRows = (int)(LargestShare * times.Length);
        var leastGapPerRow = track.Grain switch
        {
            Grain.Hour => LeastGapRatio * Spacing.Shortest(times[mostRows..Math.Min(times.Length, mostRows + 100)]),
            Grain.Day => LeastGapRatio * Duration.FromDays(1),
            Grain.Month => LeastGapRatio * Duration.FromDays(30),
            _ => LeastGapRatioOfYears * Duration.FromDays(365),
        };
        var early = MostRowsBeyondGap(rows => times[rows] - times[rows - 1], s_leastGapBefore);
        var late = MostRowsBeyondGap(rows => times[^rows] - times[^(rows + 1)], s_leastGapAfter);
        if (early + late == 0)
        {
            return sorted;
        }

        var kept = sorted.Only([.. Enumerable.Range(early, times.Length - early - late)]);
        findings.AddRange(Describe(sorted, from: 0, early, "before", zone));
        findings.AddRange(Describe(sorted, from: times.Length - late, late, "after", zone));
        var span = new Interval(kept.Times[0] - s_leastGapBefore / 2, kept.Times[^1] + s_leastGapBefore / 2);
        return kept with { Offsets = track.Offsets.FindAll(seen => span.Contains(seen.Time)) };

        int MostRowsBeyondGap(Func<int, Duration> gapAfter, Duration leastGap) =>
            Enumerable
                .Range(1, mostRows)
                .LastOrDefault(rows => gapAfter(rows) > leastGap && gapAfter(rows) / leastGapPerRow > rows);
    }

    private static IEnumerable<Finding> Describe(Track track, int from, int count, string side, DateTimeZone zone)
    {
        if (count == 0)
        {
            yield break;
        }

        // A reset clock starts at 1970 in UTC, which is still 1969 further west.
        var rows = Enumerable.Range(from, Math.Min(count, MostNamed));
        var named = string.Join("; ", rows.Select(row => $"{Dated(row)} ({track.PlaceOf(row)})"));
        var more = count > MostNamed ? $", and {count - MostNamed:N0} more" : "";
        var message =
            $"Set aside, as dated long {side} the other rows: {named}{more}. Correct the dates, "
            + "or give `no_screen` to keep them.";
        yield return Finding.Warning(Codes.StrayReadings, message);

        string Dated(int row)
        {
            var time = track.Times[row];
            var isEpoch = track.Grain == Grain.Hour && time.InZone(zone).Year < 1970 && time.InUtc().Year == 1970;
            return isEpoch ? $"{track.When(row, DateTimeZone.Utc)} UTC" : track.When(row, zone);
        }
    }
}
