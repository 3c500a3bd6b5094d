using Forecasting.Series.Calendars;
using NodaTime;
using NodaTime.TimeZones;

namespace Forecasting.Diagnostics.Times;

/// <summary>Tells apart the two kinds of file that have a load for the hour that the clocks skipped.</summary>
/// <remarks>
/// One keeps standard time all year. The other follows the local clock, and has 24 rows on every day: in spring it
/// makes up a row, and in autumn it may add two hours together.
/// </remarks>
internal sealed class FillerHours
{
    /// <summary>
    /// The days on either side of a change whose loads are compared. Whole weeks keep weekdays alike.
    /// </summary>
    private const int DaysCompared = 14;

    /// <summary>A sign of filler counts only if no more than this share of ordinary days show it too.</summary>
    private const double MostChance = 0.15;

    /// <summary>
    /// One alignment of the daily shapes must leave this many times the misfit of the other to be ruled out.
    /// </summary>
    private const double ClearMisfitRatio = 2;

    /// <summary>Each hour's mean load, by the start of the hour as it is labelled.</summary>
    private readonly Dictionary<LocalDateTime, double> _loads;

    private readonly List<ZoneInterval> _changes;

    /// <summary>Half of the last decimal that the loads are written with.</summary>
    private readonly double _rounding;

    public FillerHours(IEnumerable<(LocalDateTime Wall, double Load)> rows, bool areEnds, DateTimeZone zone)
    {
        var known = rows.Where(row => !double.IsNaN(row.Load)).ToList();
        _loads = known
            .GroupBy(row => row.Wall.PlusSeconds(areEnds ? -1 : 0).With(TimeAdjusters.TruncateToHour), row => row.Load)
            .ToDictionary(hour => hour.Key, hour => hour.Average());
        var first = zone.StartOf(_loads.Keys.DefaultIfEmpty().Min().Date);
        var last = zone.StartOf(_loads.Keys.DefaultIfEmpty().Max().Date.PlusDays(1));
        _changes = [.. zone.GetZoneIntervals(first, last).Where(interval => interval.HasEnd && interval.End <= last)];
        var decimals = Enumerable
            .Range(0, 6)
            .FirstOrDefault(places => known.TrueForAll(row => Math.Round(row.Load, places) == row.Load), 6);
        _rounding = 0.51 * Math.Pow(10, -decimals);
        Label = Judge(zone, mayBeHourEarlier: areEnds && known.Count == _loads.Count);
    }

    /// <summary>
    /// How the ends are labelled if the file follows the local clock, or null if nothing shows that it does.
    /// </summary>
    public EndLabel? Label { get; }

    /// <summary>Whether an hour is about twice its neighbours, as the sum of two hours is.</summary>
    public static bool IsDoubled(double load, double before, double after) =>
        load / ((before + after) / 2) is > 1.6 and < 2.4;

    private EndLabel? Judge(DateTimeZone zone, bool mayBeHourEarlier)
    {
        var isForward = _changes.ToLookup(
            before => zone.GetUtcOffset(before.End) > before.WallOffset,
            before => before.IsoLocalEnd
        );
        var skipped = isForward[true].Where(_loads.ContainsKey).ToList();
        var repeated = isForward[false].Select(end => end.PlusHours(-1));

        // Where hours are labelled by the clock after them, the filler is the one that ends at the change.
        var inPlace = skipped.Count(LooksMadeUp);
        var hourEarlier = mayBeHourEarlier ? skipped.Count(hour => LooksMadeUp(hour.PlusHours(-1))) : 0;
        var fillers = Math.Max(inPlace, hourEarlier);
        var doubled = repeated.Count(hour => IsDoubled(At(hour), At(hour.PlusHours(-1)), At(hour.PlusHours(1))));
        var signs = (2 * fillers > skipped.Count ? fillers : 0) + doubled;

        var staying =
            isForward[true].Sum(change => Misfit(change, 0)) + isForward[false].Sum(change => Misfit(change, 0));
        var moving =
            isForward[true].Sum(change => Misfit(change, -1)) + isForward[false].Sum(change => Misfit(change, 1));
        var isLocal = signs switch
        {
            0 => moving > ClearMisfitRatio * staying,
            1 => staying <= ClearMisfitRatio * moving,
            _ => true,
        };
        if (!isLocal)
        {
            return null;
        }

        return hourEarlier > inPlace ? EndLabel.ClockAfter : EndLabel.ClockDuring;
    }

    private double At(LocalDateTime hour) => _loads.GetValueOrDefault(hour, double.NaN);

    private bool LooksMadeUp(LocalDateTime hour)
    {
        var sameHours = Enumerable
            .Range(1, DaysCompared)
            .SelectMany(days => new[] { hour.PlusDays(-days), hour.PlusDays(days) });
        var others = sameHours.Where(_loads.ContainsKey).ToList();
        return FollowsFromNeighbours(hour) && others.Count(FollowsFromNeighbours) <= MostChance * others.Count;
    }

    /// <summary>Whether an hour is empty or next to nothing, or a copy or the mean of the hours beside it.</summary>
    private bool FollowsFromNeighbours(LocalDateTime hour)
    {
        var load = At(hour);
        var before = At(hour.PlusHours(-1));
        var after = At(hour.PlusHours(1));
        var mean = (before + after) / 2;
        var isNothing = Math.Abs(load) < Math.Abs(mean) / 100 || (double.IsNaN(load) && !double.IsNaN(mean));
        return isNothing || load == before || load == after || Math.Abs(load - mean) <= _rounding;
    }

    /// <summary>
    /// How far the daily shape after a change lies from the one before it, once it is moved by some hours.
    /// </summary>
    private double Misfit(LocalDateTime change, int hoursMoved)
    {
        var before = Ramps(change.Date.PlusDays(-DaysCompared));
        var after = Ramps(change.Date.PlusDays(1));
        var misfit = before
            .Select((ramp, hour) => Math.Pow(ramp - after[(hour + hoursMoved + after.Length) % after.Length], 2))
            .Sum();
        return double.IsNaN(misfit) ? 0 : misfit;
    }

    /// <summary>The mean rise into each hour of the day, or NaN where less than a week has it.</summary>
    private double[] Ramps(LocalDate firstDay)
    {
        return [.. Enumerable.Range(0, NodaConstants.HoursPerDay).Select(MeanRise)];

        double MeanRise(int hour)
        {
            var times = Enumerable.Range(0, DaysCompared).Select(day => firstDay.PlusDays(day).At(new(hour, 0)));
            var rises = times.Select(time => At(time) - At(time.PlusHours(-1))).Where(double.IsFinite).ToList();
            return rises.Count >= NodaConstants.DaysPerWeek - 1 ? rises.Average() : double.NaN;
        }
    }
}
