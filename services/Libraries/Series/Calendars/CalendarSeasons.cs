using NodaTime;

namespace Forecasting.Series.Calendars;

/// <summary>One occurrence of a stretch of days that have a daily shape of their own.</summary>
/// <param name="Name">Occurrences are matched by name.</param>
/// <param name="Days">Its local dates.</param>
public sealed record CalendarSeason(string Name, DateInterval Days);

/// <summary>
/// The days that are not holidays and yet not ordinary: Ramadan, days between days off, and the caller's own seasons.
/// It is not thread-safe.
/// </summary>
public sealed class CalendarSeasons(CalendarSpec spec, WorkCalendar calendar)
{
    public const string Ramadan = "Ramadan";

    /// <summary>A working day between a holiday and another day off, which many take off too.</summary>
    public const string BridgeDay = "Bridge day";

    private const int RamadanMonth = 9;

    /// <summary>
    /// A holiday falls on the feast by chance in one year of eight, and so hardly ever this many years running.
    /// </summary>
    private const int YearsRunning = 3;

    private readonly Dictionary<int, DateInterval?> _ramadans = [];

    /// <summary>The name of the season that a date lies in, or null. A holiday lies in none.</summary>
    public string? On(LocalDate date)
    {
        if (calendar.HolidayOn(date) is not null)
        {
            return null;
        }

        if (spec.Seasons.FirstOrDefault(season => season.Days.Contains(date)) is { } own)
        {
            return own.Name;
        }

        if (IsInRamadan(date))
        {
            return Ramadan;
        }

        return IsBridgeDay(date) ? BridgeDay : null;
    }

    /// <summary>
    /// The first day of a lunar month, by Saudi Arabia's tables where they reach, and else by arithmetic.
    /// </summary>
    private static LocalDate FirstOf(int lunarYear, int month)
    {
        var tables = CalendarSystem.UmAlQura;
        var system = lunarYear >= tables.MinYear && lunarYear <= tables.MaxYear ? tables : CalendarSystem.IslamicBcl;
        return new LocalDate(lunarYear, month, 1, system).WithCalendar(CalendarSystem.Iso);
    }

    private bool IsBridgeDay(LocalDate date)
    {
        var before = date.PlusDays(-1);
        var after = date.PlusDays(1);
        var isBetweenDaysOff = !calendar.IsWorkingDay(before) && !calendar.IsWorkingDay(after);
        return isBetweenDaysOff
            && calendar.IsWorkingDay(date)
            && !(calendar.IsWeekend(before) && calendar.IsWeekend(after));
    }

    private bool IsInRamadan(LocalDate date)
    {
        const int FirstYear = 1900;
        if (!spec.HasHolidays || date.Year < FirstYear)
        {
            return false;
        }

        // The arithmetic calendar is a day or two off at most, so only dates near its Ramadan need the real one.
        var lunar = date.WithCalendar(CalendarSystem.IslamicBcl);
        if (Math.Abs(lunar.Month - RamadanMonth) > 1)
        {
            return false;
        }

        if (!_ramadans.TryGetValue(lunar.Year, out var days))
        {
            days = RamadanOf(lunar.Year);
            _ramadans.Add(lunar.Year, days);
        }

        return days?.Contains(date) == true;
    }

    /// <summary>
    /// A year's Ramadan, or null if the calendar does not keep its feast, or the caller has dated it.
    /// </summary>
    private DateInterval? RamadanOf(int lunarYear)
    {
        var feast = FirstOf(lunarYear, RamadanMonth + 1);
        var days = new DateInterval(FirstOf(lunarYear, RamadanMonth), feast.PlusDays(-1));
        var isDated = spec.Seasons.Any(season => season.Name == Ramadan && season.Days.Intersection(days) is not null);
        if (isDated || !KeepsFeast(lunarYear))
        {
            return null;
        }

        // Where the moon is sighted a day later, the feast is a day later, and so is the month.
        var isLater = calendar.HolidayOn(feast) is null && calendar.HolidayOn(feast.PlusDays(1)) is not null;
        return isLater ? new(days.Start.PlusDays(1), feast) : days;
    }

    private bool KeepsFeast(int lunarYear) =>
        HolidaysAtFeast(lunarYear).Any(holiday => holiday.Name.Contains("Fitr", StringComparison.OrdinalIgnoreCase))
        || Enumerable.Range(lunarYear - YearsRunning + 1, YearsRunning).All(year => HolidaysAtFeast(year).Any());

    private IEnumerable<Holiday> HolidaysAtFeast(int lunarYear)
    {
        var feast = FirstOf(lunarYear, RamadanMonth + 1);
        return calendar.Between(feast.PlusDays(-1), feast.PlusDays(1));
    }
}
