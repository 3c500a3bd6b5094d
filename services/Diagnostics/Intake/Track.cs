using Forecasting.Diagnostics.Tables;
using Forecasting.Diagnostics.Times;
using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Intake;

/// <summary>One series' rows with their times, not yet at even steps.</summary>
/// <param name="Grain">What the times count.</param>
/// <param name="Times">Each row's time.</param>
/// <param name="Columns">Each row's load, under <see cref="Load"/>, and inputs.</param>
/// <param name="PlaceOf">Where a row stands in its file.</param>
internal sealed record Track(
    Grain Grain,
    long[] Times,
    Dictionary<string, double[]> Columns,
    Func<int, (Table Table, int Row)> PlaceOf
)
{
    /// <summary>The load's key among the columns, which no input can have.</summary>
    public const string Load = "";

    public string Unit { get; init; } = "";

    /// <summary>When each row was issued, in a file of weather forecasts.</summary>
    public long[]? Issued { get; init; }

    public List<(long Time, int OffsetSeconds)> Offsets { get; init; } = [];

    /// <summary>The clock that a flag or a header named for the stamps.</summary>
    public DateTimeZone? Clock { get; init; }

    /// <summary>Several files' rows as one history.</summary>
    public static Track Join(IReadOnlyList<Track> tracks)
    {
        if (tracks is [var only])
        {
            return only;
        }

        var first = tracks[0];
        var unit = tracks.Select(track => track.Unit).FirstOrDefault(name => name != "", "");
        if (
            tracks.FirstOrDefault(track => track.Grain != first.Grain || (track.Unit != "" && track.Unit != unit)) is
            { } odd
        )
        {
            throw new ForecastingException(
                Codes.FilesDiffer,
                $"{odd.PlaceOf(0).Table.Name} has another {(odd.Grain != first.Grain ? "resolution" : "unit")} than the files before it, so they cannot be one history. Convert it."
            );
        }

        var columns = tracks
            .SelectMany(track => track.Columns.Keys)
            .Distinct()
            .ToDictionary(
                name => name,
                name =>
                    tracks
                        .SelectMany(track =>
                            track.Columns.GetValueOrDefault(name) ?? Enumerable.Repeat(double.NaN, track.Times.Length)
                        )
                        .ToArray()
            );
        return new(first.Grain, [.. tracks.SelectMany(track => track.Times)], columns, PlaceOf)
        {
            Unit = unit,
            Clock = first.Clock,
            Offsets = [.. tracks.SelectMany(track => track.Offsets)],
        };

        (Table, int) PlaceOf(int row)
        {
            var file = 0;
            for (; row >= tracks[file].Times.Length; file++)
            {
                row -= tracks[file].Times.Length;
            }

            return tracks[file].PlaceOf(row);
        }
    }

    /// <summary>The rows in order of time, one for each time.</summary>
    public Track Settle(Duplicates rule, DateTimeZone zone, List<Finding> findings)
    {
        var rising = 1;
        while (rising < Times.Length && Times[rising] > Times[rising - 1])
        {
            rising++;
        }

        if (rising == Times.Length && Times[0] != WallClock.Skipped)
        {
            return this;
        }

        var (times, rows) = ((long[])Times.Clone(), Enumerable.Range(0, Times.Length).ToArray());
        Array.Sort(times, rows);
        var (kept, count) = (new List<long>(times.Length), times.Length);
        var columns = Columns.ToDictionary(column => column.Key, _ => new double[count]);
        var repeats = new List<(long Time, bool Differs)>();
        for (int start = Array.LastIndexOf(times, WallClock.Skipped) + 1, end; start < count; start = end)
        {
            for (end = start + 1; end < count && times[end] == times[start]; )
            {
                end++;
            }

            var same = rows.AsSpan(start..end);
            if (same.Length > 1)
            {
                same.Sort();
                var twins = same.ToArray();
                CheckLoads(twins, rule, zone);
                repeats.Add(
                    (
                        times[start],
                        Columns.Values.Any(values =>
                            twins.Select(row => values[row]).Where(double.IsFinite).Distinct().Count() > 1
                        )
                    )
                );
            }

            foreach (var (name, values) in Columns)
            {
                columns[name][kept.Count] = same.Length == 1 ? values[same[0]] : Choose(values, same.ToArray(), rule);
            }

            kept.Add(times[start]);
        }

        findings.AddRange(
            repeats
                .GroupBy(repeat => repeat.Differs)
                .Select(group => new Finding(
                    Codes.RepeatedTime,
                    group.Key ? Series.Problems.Severity.Warning : Series.Problems.Severity.Info,
                    $"{When(group.First().Time, zone)}{(group.Count() > 1 ? $" and {group.Count() - 1:N0} later times stand" : " stands")} more than once, "
                        + (
                            group.Key
                                ? $"with different values; the {(rule == Duplicates.Unspecified ? "first" : rule.ToString().ToLowerInvariant())} was kept.{Advice(rule)}"
                                : "and counted once."
                        )
                ))
        );
        return kept.Count == 0
            ? throw new ForecastingException(
                Codes.NoLoad,
                $"{PlaceOf(0).Table.At(PlaceOf(0).Row)}: no row has a time that exists. Check --timezone."
            )
            : this with
            {
                Times = [.. kept],
                Columns = columns.ToDictionary(column => column.Key, column => column.Value[..kept.Count]),
                PlaceOf = _ => PlaceOf(0),
            };
    }

    private static double Choose(double[] values, int[] rows, Duplicates rule)
    {
        var known = rows.Select(row => values[row])
            .Where(value => !double.IsNaN(value))
            .DefaultIfEmpty(double.NaN)
            .ToList();
        return rule switch
        {
            Duplicates.Last => known[^1],
            Duplicates.Mean => known.Average(),
            _ => known[0],
        };
    }

    private string Advice(Duplicates rule) =>
        rule != Duplicates.Unspecified ? ""
        : Columns.ContainsKey(Load) ? " --duplicates chooses otherwise."
        : " --duplicates chooses otherwise. If these are archived forecasts, name their issue time with --column issued=NAME.";

    /// <summary>Without a rule, rows of one time that disagree on the load are an error, as is a year typed twice in one file.</summary>
    private void CheckLoads(int[] rows, Duplicates rule, DateTimeZone zone)
    {
        if (
            !Columns.TryGetValue(Load, out var load)
            || Array.FindAll(rows, row => !double.IsNaN(load[row])) is not [var first, _, ..] known
        )
        {
            return;
        }

        var other = Array.FindIndex(known, row => load[row] != load[first]);
        var (earlier, later) = (PlaceOf(first), PlaceOf(known[Math.Max(other, 1)]));
        if (rule != Duplicates.Unspecified || (other < 0 && (Grain != Grain.Year || earlier.Table != later.Table)))
        {
            return;
        }

        var hint =
            known.Length > 2
                ? " If another column tells the rows apart, name it with --column series=NAME or --column hour=NAME."
            : Grain == Grain.Hour && zone.MinOffset == zone.MaxOffset
                ? " If the clocks went back then, give --timezone."
            : "";
        throw new ForecastingException(
            Grain == Grain.Year ? Codes.RepeatedYear : Codes.ConflictingRepeat,
            $"{later.Table.At(later.Row)}: {When(Times[first], zone)} is repeated, with the load {load[known[Math.Max(other, 1)]]} here and {load[first]} in "
                + $"{(earlier.Table == later.Table ? $"row {earlier.Row}" : earlier.Table.At(earlier.Row))}. Remove one, or give --duplicates first, last or mean.{hint}"
        );
    }

    private string When(long time, DateTimeZone zone) =>
        Grain switch
        {
            Grain.Year => $"{time}",
            Grain.Hour => Wording.Time(Instant.FromUnixTimeSeconds(time), zone),
            _ => Dates.DateOf(time).Iso(),
        };
}
