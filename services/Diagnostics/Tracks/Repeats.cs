using Forecasting.Diagnostics.Times;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Tracks;

/// <summary>Leaves a track with one row for each time.</summary>
/// <param name="rule">What to keep of different values. Without one, different loads are refused.</param>
/// <param name="zone">The zone in which messages give times.</param>
/// <param name="findings">Receives what was merged.</param>
internal sealed class Repeats(Duplicates rule, DateTimeZone zone, List<Finding> findings)
{
    /// <summary>The rows in order of time, one for each time.</summary>
    public Track Merge(Track track)
    {
        if (track.IsInOrder())
        {
            return track;
        }

        var sorted = track.Sorted();
        var times = sorted.Times;
        var firstRows = Enumerable
            .Range(0, times.Length)
            .Where(row => row == 0 || times[row] != times[row - 1])
            .ToArray();
        var merged = sorted.Only(firstRows);
        var repeats = new List<(int Row, bool Differs)>();
        foreach (var (row, first) in firstRows.Index())
        {
            var end = row + 1 < firstRows.Length ? firstRows[row + 1] : times.Length;
            if (end - first == 1)
            {
                continue;
            }

            CheckLoads(sorted, first, end);
            var differs = false;
            foreach (var (name, values) in sorted.Columns)
            {
                var known = Array.FindAll(values[first..end], double.IsFinite);
                merged.Columns[name][row] = Choose(known);
                differs |= known.Distinct().Count() > 1;
            }

            repeats.Add((row, differs));
        }

        findings.AddRange(
            repeats
                .GroupBy(repeat => repeat.Differs, repeat => repeat.Row)
                .Select(rows => Describe(merged, [.. rows], rows.Key))
        );
        return merged;
    }

    private double Choose(double[] known) =>
        rule switch
        {
            _ when known.Length == 0 => double.NaN,
            Duplicates.Last => known[^1],
            Duplicates.Mean => known.Average(),
            _ => known[0],
        };

    private Finding Describe(Track track, List<int> rows, bool differ)
    {
        var others = rows.Count > 1 ? $"and {rows.Count - 1:N0} later times stand" : "stands";
        var what = $"{track.When(rows[0], zone)} {others} more than once";
        if (!differ)
        {
            return Finding.Info(Codes.RepeatedTime, $"{what}, and counted once.");
        }

        var kept = rule == Duplicates.Unspecified ? Duplicates.First : rule;
        var message = $"{what}, with different values; the {kept.ToString().ToLowerInvariant()} was kept.";
        if (rule == Duplicates.Unspecified)
        {
            message += " `duplicates` chooses otherwise.";
            message += track.Columns.ContainsKey(Track.LoadKey)
                ? ""
                : " If these are archived forecasts, name their issue time with `columns={role: issued, name: NAME}`.";
        }

        return Finding.Warning(Codes.RepeatedTime, message);
    }

    /// <summary>
    /// Without a rule, rows of one time that disagree on the load are an error, as is a year typed twice in one file.
    /// </summary>
    private void CheckLoads(Track track, int from, int to)
    {
        if (rule != Duplicates.Unspecified || !track.Columns.TryGetValue(Track.LoadKey, out var load))
        {
            return;
        }

        var known = Enumerable.Range(from, to - from).Where(row => !double.IsNaN(load[row])).ToList();
        if (known is not [var first, var second, ..])
        {
            return;
        }

        var other = known.FirstOrDefault(row => load[row] != load[first], second);
        var earlier = track.PlaceOf(first);
        var later = track.PlaceOf(other);
        var isOneFile = earlier.Table == later.Table;
        if (load[other] == load[first] && !(track.Grain == Grain.Year && isOneFile))
        {
            return;
        }

        var earlierPlace = isOneFile ? $"row {earlier.Row}" : $"{earlier}";
        throw new ForecastingException(
            track.Grain == Grain.Year ? Codes.RepeatedYear : Codes.ConflictingRepeat,
            $"{later}: {track.When(first, zone)} is repeated, with the load {load[other]} here and {load[first]} in "
                + $"{earlierPlace}. {LikelyCause(track, known.Count)}"
                + "If one of them is wrong, remove it, or give `duplicates` first, last or mean."
        );
    }

    /// <summary>Advice that keeps both rows comes before the advice that drops one.</summary>
    private string LikelyCause(Track track, int rows)
    {
        var mostTimesRepeat = track.Times.Distinct().Count() < 0.7 * track.Times.Length;
        if (rows > 2 || (mostTimesRepeat && track.Times.Length > 2))
        {
            return "If another column tells the rows apart, name it with `columns={role: series, name: NAME}` or "
                + "`columns={role: hour, name: NAME}`. ";
        }

        var isFixedClock = track.Grain == Grain.Hour && zone.MinOffset == zone.MaxOffset;
        return isFixedClock ? "If the clocks went back then, give `time_zone`. " : "";
    }
}
