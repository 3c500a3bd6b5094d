using NodaTime;

namespace Forecasting.Series.Calendars;

/// <summary>The weekly days off.</summary>
/// <param name="Days">A bit for each, at the place of its number.</param>
internal readonly record struct Weekend(int Days)
{
    public static Weekend SaturdayAndSunday { get; } = Of([IsoDayOfWeek.Saturday, IsoDayOfWeek.Sunday]);

    public bool TakesWholeWeek => int.PopCount(Days) == NodaConstants.DaysPerWeek;

    public static Weekend Of(IEnumerable<IsoDayOfWeek> days) => new(days.Aggregate(0, (bits, day) => bits | Bit(day)));

    public bool Holds(LocalDate date) => (Days & Bit(date.DayOfWeek)) != 0;

    private static int Bit(IsoDayOfWeek day) => 1 << (int)day;
}
