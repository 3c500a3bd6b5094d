using Forecasting.Diagnostics.Cells;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using NodaTime;

namespace Forecasting.Diagnostics.Times;

/// <summary>Turns times on a zone's clock into instants. Both are counted in seconds since 1970.</summary>
internal sealed class WallClock(DateTimeZone zone)
{
    /// <summary>Stands for the instant of a time that the clocks skipped.</summary>
    public const long Skipped = long.MinValue;

    /// <summary>Covers the whole local day of a change, in any zone, although the change is timed in UTC.</summary>
    private const long MarginSeconds = 2 * Stamp.DaySeconds;

    private long steadyFrom;
    private long steadyTo;
    private int steadyOffset;

    public DateTimeZone Zone => zone;

    public static LocalDateTime Local(long wall) => Instant.FromUnixTimeSeconds(wall).InUtc().LocalDateTime;

    public long StartOfDay(int day) => zone.StartOf(Dates.DateOf(day)).ToUnixTimeSeconds();

    /// <summary>Maps a time, and gives false when it is near a clock change and must go through <see cref="AroundChange"/>.</summary>
    public bool TrySteady(long wall, out long instant)
    {
        if (wall < steadyFrom || wall >= steadyTo)
        {
            var interval = zone.GetZoneInterval(Instant.FromUnixTimeSeconds(wall));
            steadyFrom = interval.HasStart ? interval.Start.ToUnixTimeSeconds() + MarginSeconds : long.MinValue;
            steadyTo = interval.HasEnd ? interval.End.ToUnixTimeSeconds() - MarginSeconds : long.MaxValue;
            steadyOffset = interval.WallOffset.Seconds;
        }

        instant = wall - steadyOffset;
        return wall >= steadyFrom && wall < steadyTo;
    }

    /// <summary>Maps the times around one clock change, given oldest row first. A repeated time is first the earlier instant, then the later.</summary>
    /// <param name="walls">The times.</param>
    /// <param name="areEnds">Whether they end their intervals.</param>
    public long[] AroundChange(IReadOnlyList<long> walls, bool areEnds)
    {
        var asRead = Map(walls, 0);
        if (!areEnds)
        {
            return asRead;
        }

        // Some operators label an interval by the clock at its end, and others by the clock that ran during it.
        var asRun = Map(walls, 1);
        static int Misfits(long[] instants) =>
            instants.Length - instants.Where(instant => instant != Skipped).Distinct().Count();
        return Misfits(asRun) <= Misfits(asRead) ? asRun : asRead;
    }

    private long[] Map(IReadOnlyList<long> walls, int secondsBefore)
    {
        var seen = new HashSet<long>();
        var (instants, latest, hasTurned) = (new long[walls.Count], long.MinValue, false);
        var isOrdered = walls.Zip(walls.Skip(1)).Count(pair => pair.Second < pair.First) == 1;
        for (var i = 0; i < walls.Count; i++)
        {
            var mapping = zone.MapLocal(Local(walls[i] - secondsBefore));
            if (mapping.Count == 2)
            {
                // Once the clock has gone back, a time is the later one even if its twin is missing.
                hasTurned |= isOrdered && walls[i] < latest;
                latest = walls[i];
            }

            instants[i] =
                mapping.Count == 0
                    ? Skipped
                    : (seen.Add(walls[i]) && !hasTurned ? mapping.First() : mapping.Last())
                        .ToInstant()
                        .ToUnixTimeSeconds() + secondsBefore;
        }

        return instants;
    }
}
