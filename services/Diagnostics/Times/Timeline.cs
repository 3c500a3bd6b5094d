using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Diagnostics.Times;

/// <summary>
/// How far apart a file's rows are. A day, a month or a year is kept as the start of its date in UTC.
/// </summary>
internal enum Grain
{
    /// <summary>An hour or less.</summary>
    Hour,
    Day,
    Month,
    Year,
}

/// <summary>Gives the rows of one file their place in time.</summary>
/// <param name="table">The file, for messages.</param>
/// <param name="dates">How its dates are read.</param>
/// <param name="scheme">How its times of day are read.</param>
/// <param name="clock">The clock of stamps that carry no offset.</param>
internal sealed class Timeline(Table table, Dates dates, DayScheme scheme, WallClock clock)
{
    private const int Day = NodaConstants.SecondsPerDay;
    private const int RowsJudged = 2000;
    private const int ShortestMonthDays = 25;
    private const int ShortestYearDays = 200;

    /// <summary>The last date converted, since a day's rows stand together.</summary>
    private (WrittenDate Date, Instant Midnight) _lastDay;

    /// <summary>The request's field that sets the clock.</summary>
    public string ClockField { get; init; } = "clock";

    /// <summary>The repairs made so far.</summary>
    public List<Finding> Findings { get; } = [];

    /// <summary>
    /// Each row's time. A row in an hour that the clocks skipped gets <see cref="WallClock.Skipped"/>.
    /// </summary>
    public (Grain Grain, Instant[] Times) Place(RawGroup group, DateTimeZone? zone)
    {
        var grain = GrainOf(group.Times);
        var times = grain switch
        {
            Grain.Hour => Starts(group),
            Grain.Year => [.. group.Times.Select(time => Instant.FromUtc(time.Date.Year, 1, 1, 0, 0))],
            _ => [.. group.Times.Select(time => DateTimeZone.Utc.StartOf(LocalDay(time, zone)))],
        };
        return (grain, times);
    }

    /// <summary>The instant of a time that marks a moment and not an interval.</summary>
    public Instant Moment(WrittenTime time) =>
        time.Clock.Has(ClockTraits.HasOffset) ? ByOffset(time) : clock.Resolve(Wall(time));

    private LocalDate DayOf(WrittenTime time) => dates.DayOf(time, table);

    private LocalDateTime Wall(WrittenTime time) => DayOf(time).AtMidnight().PlusSeconds(scheme.Seconds(time.Clock));

    /// <summary>The instant that a written time would be on the clock of UTC.</summary>
    private Instant AsUtc(WrittenTime time)
    {
        if (time.Date != _lastDay.Date)
        {
            _lastDay = (time.Date, DayOf(time).AtMidnight().InUtc().ToInstant());
        }

        return _lastDay.Midnight.PlusTicks(scheme.Seconds(time.Clock) * NodaConstants.TicksPerSecond);
    }

    private Instant ByOffset(WrittenTime time) =>
        AsUtc(time).PlusTicks(-time.Clock.OffsetMinutes * NodaConstants.TicksPerMinute);

    private LocalDate LocalDay(WrittenTime time, DateTimeZone? zone)
    {
        var isMoment = time.Clock.Has(ClockTraits.HasOffset) && time.Clock.Seconds % Day != 0;
        return zone is not null && isMoment ? zone.DateOf(Moment(time)) : DayOf(time);
    }

    private Grain GrainOf(List<WrittenTime> times)
    {
        if (times[0].Date.Month == 0)
        {
            return Grain.Year;
        }

        // A day's peak may come with the time at which it fell, so it is the number of rows a day that tells.
        var sample = times.Take(RowsJudged).ToList();
        var days = sample.Select(DayOf).Distinct().Order().ToList();
        var hasClocks = times.Exists(time => time.Clock.Has(ClockTraits.HasTime));
        if (hasClocks && (days.Count < 3 || sample.Select(Wall).Distinct().Count() > 1.05 * days.Count))
        {
            return Grain.Hour;
        }

        var gaps = days.Zip(days.Skip(1), Period.DaysBetween).Order().ToList();
        return gaps.ElementAtOrDefault(gaps.Count / 2) switch
        {
            < ShortestMonthDays => Grain.Day,
            < ShortestYearDays => Grain.Month,
            _ => Grain.Year,
        };
    }

    private Instant[] Starts(RawGroup group)
    {
        var times = Instants(group, label: null);
        if (
            Array.Exists(times, time => time == WallClock.Skipped) && SkippedWithValues(group, times) is [_, ..] skipped
        )
        {
            times = WithoutFiller(group, skipped);
        }

        if (!scheme.AreEnds)
        {
            return times;
        }

        var length = Spacing.Shortest(times);
        return Array.ConvertAll(times, end => end == WallClock.Skipped ? end : end - length);
    }

    /// <param name="group">The rows.</param>
    /// <param name="label">How ends are labelled at a clock change, or null to judge each change alone.</param>
    private Instant[] Instants(RawGroup group, EndLabel? label)
    {
        var written = group.Times;
        var times = new Instant[written.Count];
        var nearChanges = new List<int>();
        for (var row = 0; row < times.Length; row++)
        {
            if (scheme.HasOffset(written[row].Clock))
            {
                times[row] = ByOffset(written[row]);
            }
            else if (!clock.TrySteady(AsUtc(written[row]), out times[row]))
            {
                nearChanges.Add(row);
            }
            else if (IsPastMidnight(written[row]))
            {
                times[row] = WallClock.Skipped;
            }
        }

        if (RunsNewestFirst(written))
        {
            nearChanges.Reverse();
        }

        foreach (var day in nearChanges.GroupBy(row => DayOf(written[row])))
        {
            List<int> rows = [.. day];
            var instants = ByElapsedTime(group, day.Key, rows) ?? ByClock(rows.ConvertAll(row => written[row]), label);
            foreach (var (row, instant) in rows.Zip(instants))
            {
                times[row] = instant;
            }
        }

        return times;
    }

    private bool IsPastMidnight(WrittenTime time) => scheme.Seconds(time.Clock) > Day;

    /// <summary>Within a day of a row a day, the hours run forward even where the days do not.</summary>
    private bool RunsNewestFirst(List<WrittenTime> times) =>
        times is [var first, var second, ..]
        && DayOf(first) > DayOf(times[^1])
        && first.Row != second.Row
        && Wall(first) > Wall(second);

    /// <summary>
    /// Hours 1 to 23 or 1 to 25 count the time gone by since midnight. Null for a day whose rows do not.
    /// </summary>
    private Instant[]? ByElapsedTime(RawGroup group, LocalDate day, List<int> rows)
    {
        var start = clock.Zone.StartOf(day);
        var length = (int)(clock.Zone.StartOf(day.PlusDays(1)) - start).TotalSeconds;
        var clocks = rows.Where(group.HasValue).Select(row => group.Times[row].Clock);
        var latest = clocks
            .Where(time => !time.Has(ClockTraits.MovedForward))
            .Select(scheme.Seconds)
            .DefaultIfEmpty()
            .Max();
        var lastEnd = scheme.AreEnds ? latest : latest + scheme.PeriodSeconds;
        var mayCount = length > Day || (length < Day && group.Times[rows[0]].Clock.Has(ClockTraits.Numbered));
        if (!mayCount || lastEnd != length)
        {
            return null;
        }

        return [.. rows.Select(row => After(scheme.Seconds(group.Times[row].Clock)))];

        Instant After(int seconds)
        {
            var isInDay = scheme.AreEnds ? seconds <= length : seconds < length;
            return isInDay ? start + Duration.FromSeconds(seconds) : WallClock.Skipped;
        }
    }

    private Instant[] ByClock(List<WrittenTime> times, EndLabel? label)
    {
        var walls = times.ConvertAll(Wall);

        // What the filler showed holds for spring alone, since the repeated hour has no filler.
        var skipsTime = Array.IndexOf(clock.AroundChange(walls, EndLabel.ClockDuring), WallClock.Skipped) >= 0;
        var endLabel = label is { } known && skipsTime ? known : clock.BestLabel(walls);
        var instants = clock.AroundChange(walls, scheme.AreEnds ? endLabel : EndLabel.ClockAfter);
        return [.. times.Zip(instants, (time, instant) => IsPastMidnight(time) ? WallClock.Skipped : instant)];
    }

    private static List<WrittenTime> SkippedWithValues(RawGroup group, Instant[] times) =>
        [.. group.Times.Where((_, row) => times[row] == WallClock.Skipped && group.HasValue(row))];

    /// <summary>The times without the rows of skipped hours, if the loads show those to be filler.</summary>
    private Instant[] WithoutFiller(RawGroup group, List<WrittenTime> skipped)
    {
        if (skipped.FindIndex(IsPastMidnight) is >= 0 and var pastMidnight)
        {
            throw NoSuchHour(skipped[pastMidnight]);
        }

        var filler = group.Load is { } load
            ? new FillerHours(group.Times.Select(Wall).Zip(load), scheme.AreEnds, clock.Zone)
            : null;
        if (filler?.Label is not { } label)
        {
            throw NeverWas(skipped[0]);
        }

        var times = Instants(group, label);
        var dropped = group
            .Times.Where((time, row) => times[row] == WallClock.Skipped && !IsPastMidnight(time))
            .ToList();
        var days = string.Join(", ", dropped.Select(time => DayOf(time).Iso()).Distinct());
        var message =
            $"{table.At(dropped[0].Row)}: the file has a row for the hour that the clocks skipped in "
            + $"{Zones.Name(clock.Zone)} "
            + $"({days}). Its loads follow the local clock, so that row is filler and was dropped.";
        Findings.Add(Finding.Warning(Codes.FillerHourDropped, message));
        return times;
    }

    private ForecastingException NoSuchHour(WrittenTime time)
    {
        var hour = Duration.FromSeconds(scheme.Seconds(time.Clock)).TotalHours;
        return new(
            Codes.SkippedLocalTime,
            $"{table.At(time.Row)}: {DayOf(time).Iso()} has no hour {hour:0.##} in {Zones.Name(clock.Zone)}. "
                + "If the clocks went back that day, give the zone with `time_zone`."
        );
    }

    private ForecastingException NeverWas(WrittenTime time)
    {
        var wall = Wall(time);
        var standard = clock.Zone.GetUtcOffset(clock.Resolve(wall.PlusDays(-1)));
        return new(
            Codes.SkippedLocalTime,
            $"{table.At(time.Row)}: {wall:HH:mm} on {DayOf(time).Iso()} never was in {Zones.Name(clock.Zone)}, "
                + "where the clocks went forward. If the stamps follow the local clock and that row is filler, "
                + "empty it. "
                + "If they keep standard time all year, "
                + $"give `{ClockField}={Zones.Name(DateTimeZone.ForOffset(standard))}`."
        );
    }
}
