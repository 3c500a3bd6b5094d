using NodaTime;
using NodaTime.TimeZones;

namespace Forecasting.Diagnostics.Times;

/// <summary>Which clock the end of an interval is read from, where the clocks change at that very moment.</summary>
internal enum EndLabel
{
    /// <summary>
    /// The clock as it then stands: the hour before a change at 02:00 ends at 03:00. Starts are read so too.
    /// </summary>
    ClockAfter,

    /// <summary>The clock that ran during the interval: that hour ends at 02:00.</summary>
    ClockDuring,
}

/// <summary>Turns times on a zone's clock into instants.</summary>
internal sealed class WallClock(DateTimeZone zone)
{
    /// <summary>Covers the whole local day of a change, in any zone, although the change is timed in UTC.</summary>
    private static readonly Duration s_margin = Duration.FromDays(2);

    private static readonly ZoneLocalMappingResolver s_later = Resolvers.CreateMappingResolver(
        Resolvers.ReturnLater,
        Resolvers.ReturnForwardShifted
    );

    /// <summary>The stretch without a change that the last time fell in, and its offset.</summary>
    private Instant _steadyFrom;
    private Instant _steadyTo;
    private Duration _steadyOffset;

    /// <summary>Stands for the instant of a time that the clocks skipped.</summary>
    public static Instant Skipped => Instant.MinValue;

    public DateTimeZone Zone => zone;

    /// <summary>The instant of one time alone. A repeated time is the later one.</summary>
    public Instant Resolve(LocalDateTime wall) => wall.InZone(zone, s_later).ToInstant();

    /// <summary>
    /// Maps a time that was read as if in UTC, and gives false when it is near a clock change and must go through
    /// <see cref="AroundChange"/>.
    /// </summary>
    public bool TrySteady(Instant asUtc, out Instant instant)
    {
        if (asUtc < _steadyFrom || asUtc >= _steadyTo)
        {
            var interval = zone.GetZoneInterval(asUtc);
            _steadyFrom = interval.HasStart ? interval.Start + s_margin : Instant.MinValue;
            _steadyTo = interval.HasEnd ? interval.End - s_margin : Instant.MaxValue;
            _steadyOffset = Duration.FromSeconds(interval.WallOffset.Seconds);
        }

        instant = asUtc - _steadyOffset;
        return asUtc >= _steadyFrom && asUtc < _steadyTo;
    }

    /// <summary>
    /// The way of labelling ends that skips and repeats the fewest of the times around one clock change.
    /// </summary>
    public EndLabel BestLabel(IReadOnlyList<LocalDateTime> ends)
    {
        return Placed(EndLabel.ClockDuring) >= Placed(EndLabel.ClockAfter) ? EndLabel.ClockDuring : EndLabel.ClockAfter;

        int Placed(EndLabel label) => AroundChange(ends, label).Where(instant => instant != Skipped).Distinct().Count();
    }

    /// <summary>
    /// Maps the times around one clock change, given oldest row first. A repeated time is first the earlier instant,
    /// then the later.
    /// </summary>
    public Instant[] AroundChange(IReadOnlyList<LocalDateTime> walls, EndLabel label)
    {
        var secondsBefore = label == EndLabel.ClockDuring ? 1 : 0;
        var fallsOnce = walls.Zip(walls.Skip(1)).Count(pair => pair.Second < pair.First) == 1;
        var instants = new Instant[walls.Count];
        var seen = new HashSet<LocalDateTime>();
        LocalDateTime? lastRepeated = null;
        var hasGoneBack = false;
        foreach (var (row, wall) in walls.Index())
        {
            var mapping = zone.MapLocal(wall.PlusSeconds(-secondsBefore));
            if (mapping.Count == 0)
            {
                instants[row] = Skipped;
                continue;
            }

            if (mapping.Count == 2)
            {
                // Once the clock has gone back, a time is the later one even if its twin is missing.
                hasGoneBack |= fallsOnce && wall < lastRepeated;
                lastRepeated = wall;
            }

            var isFirst = seen.Add(wall) && !hasGoneBack;
            var zoned = isFirst ? mapping.First() : mapping.Last();
            instants[row] = zoned.ToInstant() + Duration.FromSeconds(secondsBefore);
        }

        return instants;
    }
}
