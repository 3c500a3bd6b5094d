using Forecasting.Series.Calendars;
using NodaTime;

namespace Forecasting.Series.Forecasts;

/// <summary>How far an hourly forecast reaches: real hours, or whole local days.</summary>
public sealed record Horizon
{
    private readonly int _hours;
    private readonly int _firstDay;
    private readonly int _endDay;

    private Horizon(int hours, int firstDay, int endDay) => (_hours, _firstDay, _endDay) = (hours, firstDay, endDay);

    /// <summary>Only the local day after the origin's.</summary>
    public static Horizon DayAhead { get; } = new(0, 1, 2);

    public static Horizon Hours(int hours) => new(hours, 0, 0);

    /// <summary>To the end of so many local days, the origin's being the first.</summary>
    public static Horizon Days(int days) => new(0, 0, days);

    /// <summary>The time covered from an origin.</summary>
    public Interval From(Instant origin, DateTimeZone zone)
    {
        if (_hours > 0)
        {
            return new(origin, origin + Duration.FromHours(_hours));
        }

        var today = zone.DateOf(origin);
        return new(Instant.Max(origin, zone.StartOf(today.PlusDays(_firstDay))), zone.StartOf(today.PlusDays(_endDay)));
    }
}
