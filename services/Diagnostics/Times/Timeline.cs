using System.Runtime.InteropServices;
using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tables;
using Forecasting.Hosting.Contracts;
using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Diagnostics.Times;

/// <summary>How far apart a file's rows are, and so what its times count.</summary>
internal enum Grain
{
    /// <summary>An hour or less. Times are seconds since 1970.</summary>
    Hour,

    /// <summary>Times are days since 1970.</summary>
    Day,

    /// <summary>Times are days since 1970.</summary>
    Month,

    /// <summary>Times are years.</summary>
    Year,
}

/// <summary>Gives the rows of one file their place in time.</summary>
/// <param name="table">The file, for messages.</param>
/// <param name="dates">How its dates are read.</param>
/// <param name="scheme">How its times of day are read.</param>
/// <param name="clock">The clock of stamps that carry no offset.</param>
/// <param name="clockFlag">The flag that sets that clock.</param>
internal sealed class Timeline(Table table, Dates dates, DayScheme scheme, WallClock clock, string clockFlag)
{
    /// <summary>Each row's time. A row in an hour that the clocks skipped, and that holds nothing, gets <see cref="WallClock.Skipped"/>.</summary>
    public (Grain Grain, long[] Times) Place(RawGroup group, DateTimeZone? zone, Limits limits)
    {
        var stamps = group.Stamps;
        var (first, last, isTimed) = (stamps[0], stamps[0], false);
        foreach (var stamp in CollectionsMarshal.AsSpan(stamps))
        {
            (first, last, isTimed) = (
                stamp.Year < first.Year ? stamp : first,
                stamp.Year > last.Year ? stamp : last,
                isTimed || stamp.Has(StampTraits.HasTime)
            );
        }

        var (setting, limit) = isTimed
            ? (nameof(Limits.HourlySpanYears), limits.HourlySpanYears)
            : (nameof(Limits.AnnualSpanYears), limits.AnnualSpanYears);
        if (last.Year - first.Year > limit)
        {
            throw Limits.Exceeded(
                setting,
                limit,
                $"{table.Name} spans {last.Year - first.Year:N0} years, from row {first.Row} to row {last.Row}"
            );
        }

        var grain = first.Month == 0 ? Grain.Year : GrainOf(stamps, isTimed);
        return (
            grain,
            grain switch
            {
                Grain.Year => [.. stamps.Select(stamp => (long)stamp.Year)],
                Grain.Hour => Starts(group),
                _ => [.. stamps.Select(stamp => LocalDay(stamp, zone))],
            }
        );
    }

    /// <summary>The instant of a stamp that marks a moment and not an interval. A repeated time is the later one.</summary>
    public long Moment(Stamp stamp) =>
        stamp.Has(StampTraits.HasOffset)
            ? Wall(stamp) - (stamp.OffsetMinutes * 60)
            : WallClock
                .Local(Wall(stamp))
                .InZone(
                    clock.Zone,
                    NodaTime.TimeZones.Resolvers.CreateMappingResolver(
                        NodaTime.TimeZones.Resolvers.ReturnLater,
                        NodaTime.TimeZones.Resolvers.ReturnForwardShifted
                    )
                )
                .ToInstant()
                .ToUnixTimeSeconds();

    private long Wall(Stamp stamp) => ((long)dates.Day(stamp, table) * Stamp.DaySeconds) + scheme.Seconds(stamp);

    private long LocalDay(Stamp stamp, DateTimeZone? zone) =>
        zone is not null && stamp.Has(StampTraits.HasOffset) && stamp.Second != 0
            ? Dates.DayOf(zone.DateOf(Instant.FromUnixTimeSeconds(Moment(stamp))))
            : dates.Day(stamp, table);

    private Grain GrainOf(List<Stamp> stamps, bool isTimed)
    {
        // A day's peak may come with the time at which it fell, so it is the number of rows a day that tells.
        var days = stamps.Take(2000).Select(stamp => dates.Day(stamp, table)).Distinct().Order().ToList();
        if (isTimed && (days.Count < 3 || stamps.Take(2000).Select(Wall).Distinct().Count() > 1.05 * days.Count))
        {
            return Grain.Hour;
        }

        var steps = days.Zip(days.Skip(1), (before, after) => after - before).Order().ToList();
        return steps.Count == 0 || steps[steps.Count / 2] < 25 ? Grain.Day
            : steps[steps.Count / 2] < 200 ? Grain.Month
            : Grain.Year;
    }

    private long[] Starts(RawGroup group)
    {
        var stamps = group.Stamps;
        var times = new long[stamps.Count];
        var nearChanges = new List<int>();
        for (var row = 0; row < times.Length; row++)
        {
            var stamp = stamps[row];
            if (stamp.Has(StampTraits.HasOffset) && !scheme.OffsetsAreRanges)
            {
                times[row] = Wall(stamp) - (stamp.OffsetMinutes * 60);
            }
            else if (!clock.TrySteady(Wall(stamp), out times[row]))
            {
                nearChanges.Add(row);
            }
            else if (scheme.Seconds(stamp) > Stamp.DaySeconds)
            {
                times[row] = WallClock.Skipped;
            }
        }

        // Rows run newest first when the days do; within a day of a row a day, the hours still run forward.
        if (
            dates.Day(stamps[0], table) > dates.Day(stamps[^1], table)
            && stamps.Count > 1
            && stamps[0].Row != stamps[1].Row
            && Wall(stamps[0]) > Wall(stamps[1])
        )
        {
            nearChanges.Reverse();
        }

        foreach (var day in nearChanges.GroupBy(row => dates.Day(stamps[row], table)))
        {
            PlaceDay(group, day.Key, [.. day], times);
        }

        for (var row = 0; row < times.Length; row++)
        {
            if (times[row] == WallClock.Skipped && HasValue(group, row))
            {
                throw NeverWas(stamps[row]);
            }
        }

        if (scheme.AreEnds && Steps.Shortest(times) is var length)
        {
            times = Array.ConvertAll(times, time =>
                time == WallClock.Skipped ? time : time - Math.Min(length, Stamp.HourSeconds)
            );
        }

        return times;
    }

    // Zero is how many exports fill the cell of an hour that does not exist.
    private static bool HasValue(RawGroup group, int row) =>
        Array.Exists(group.Values, values => values[row] is not (0 or double.NaN));

    private void PlaceDay(RawGroup group, int day, List<int> rows, long[] times)
    {
        var (start, length) = (clock.StartOfDay(day), clock.StartOfDay(day + 1) - clock.StartOfDay(day));
        var lastEnd =
            rows.Where(row => HasValue(group, row))
                .Select(row => scheme.Seconds(group.Stamps[row]))
                .DefaultIfEmpty()
                .Max() + (scheme.AreEnds ? 0 : scheme.PeriodSeconds);

        // Hours 1 to 23 or 1 to 25 count the time gone by since midnight, and not the clock.
        var countsElapsed =
            length != Stamp.DaySeconds
            && lastEnd == length
            && (length > Stamp.DaySeconds || group.Stamps[rows[0]].Has(StampTraits.Numbered));
        var instants = countsElapsed
            ? rows.Select(row => scheme.Seconds(group.Stamps[row]))
                .Select(seconds => seconds + (scheme.AreEnds ? 0 : 1) <= length ? start + seconds : WallClock.Skipped)
                .ToArray()
            : clock.AroundChange(rows.ConvertAll(row => Wall(group.Stamps[row])), scheme.AreEnds);
        foreach (var (row, instant) in rows.Zip(instants))
        {
            times[row] =
                !countsElapsed && scheme.Seconds(group.Stamps[row]) > Stamp.DaySeconds ? WallClock.Skipped : instant;
        }
    }

    private ForecastingException NeverWas(Stamp stamp)
    {
        var (date, seconds, zone) = (
            Dates.DateOf(dates.Day(stamp, table)).Iso(),
            scheme.Seconds(stamp),
            Zones.Name(clock.Zone)
        );
        return new(
            Codes.SkippedLocalTime,
            seconds > Stamp.DaySeconds
                ? $"{table.At(stamp.Row)}: {date} has no hour {seconds / 3600.0:0.##} in {zone}. If the clocks went back that day, give the zone with --timezone."
                : $"{table.At(stamp.Row)}: {seconds / 3600:00}:{seconds / 60 % 60:00} on {date} never was in {zone}, where the clocks went forward. "
                    + $"If the stamps keep one offset all year, give it, as in {clockFlag} {Zones.Name(DateTimeZone.ForOffset(clock.Zone.GetZoneInterval(Instant.FromUnixTimeSeconds(Wall(stamp))).StandardOffset))}; otherwise empty that row."
        );
    }
}

/// <summary>The distances between times.</summary>
internal static class Steps
{
    /// <summary>The shortest distance between two different times, in any order.</summary>
    public static long Shortest(long[] times)
    {
        var sorted = Array.FindAll(times, time => time != WallClock.Skipped);
        Array.Sort(sorted);
        var shortest = long.MaxValue;
        for (var i = 1; i < sorted.Length; i++)
        {
            shortest = sorted[i] > sorted[i - 1] ? Math.Min(shortest, sorted[i] - sorted[i - 1]) : shortest;
        }

        return shortest;
    }

    /// <summary>The median distance between ordered times, from a sample along them. An hour when there is only one.</summary>
    public static long Usual(long[] times)
    {
        var stride = Math.Max(1, times.Length / 500);
        var steps = Enumerable
            .Range(0, (times.Length - 1) / stride)
            .Select(i => times[(i * stride) + 1] - times[i * stride])
            .Order()
            .ToList();
        return steps.Count == 0 ? Stamp.HourSeconds : steps[(steps.Count - 1) / 2];
    }
}
