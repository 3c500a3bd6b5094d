using System.Collections.Concurrent;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Series.Calendars;

/// <summary>Which days are worked. Cheap to make and safe to share: each region's years are computed once in a process.</summary>
public sealed class WorkCalendar
{
    private const int SameOccurrenceDays = 170;

    private readonly HolidayRegion[] regions;
    private readonly IReadOnlyList<Holiday> own;
    private readonly int weekendMask;
    private readonly ConcurrentDictionary<int, HolidayYear>? mergedYears;

    /// <exception cref="ForecastingException">A code is unknown, or no day of the week is worked.</exception>
    public WorkCalendar(CalendarSpec spec)
    {
        regions = [.. spec.Codes.Select(HolidayRegion.For).Distinct()];
        own = spec.Holidays;
        weekendMask = spec.Weekend.Aggregate(0, (mask, day) => mask | (1 << (int)day));
        if (weekendMask == 0b1111_1110)
        {
            throw new ForecastingException(
                Codes.NoWorkingDay,
                "The weekend takes all seven days. Name only the days off, such as fri,sat."
            );
        }

        mergedYears = regions.Length > 1 || own.Count > 0 ? new(concurrencyLevel: 1, capacity: 7) : null;
    }

    /// <summary>What a user of this calendar should be told.</summary>
    public IReadOnlyList<Finding> Findings =>
        [
            .. regions
                .Where(region => region.HasEstimates)
                .Select(region =>
                    Finding.Info(
                        Codes.HolidaysEstimated,
                        $"The lunar holidays of {region.Code} are estimates, and the announced dates may differ by a day or two. "
                            + "A file of date,name given to --holidays overrides those of the same name."
                    )
                ),
        ];

    /// <summary>The holiday on a date, or null. Of two on one date, the caller's own or the first region's is given.</summary>
    public Holiday? HolidayOn(LocalDate date) => Year(date.Year).On(date);

    /// <summary>The holidays from <paramref name="first"/> to <paramref name="last"/> inclusive, in order and one a date.</summary>
    public IEnumerable<Holiday> Between(LocalDate first, LocalDate last) =>
        Enumerable
            .Range(first.Year, Math.Max(0, last.Year - first.Year + 1))
            .SelectMany(year => Year(year).Holidays)
            .Where(holiday => holiday.Date >= first && holiday.Date <= last);

    public bool IsWeekend(LocalDate date) =>
        weekendMask != 0 ? (weekendMask & (1 << (int)date.DayOfWeek)) != 0
        : regions.Length > 0 ? regions[0].IsWeekend(date)
        : date.DayOfWeek >= IsoDayOfWeek.Saturday;

    public bool IsWorkingDay(LocalDate date) => !IsWeekend(date) && HolidayOn(date) is null;

    private HolidayYear Year(int year) =>
        mergedYears?.GetOrAdd(year, static (year, self) => self.Merge(year), this)
        ?? (regions.Length == 0 ? HolidayYear.Empty : regions[0].Year(year));

    private HolidayYear Merge(int year)
    {
        var computed = regions
            .SelectMany(region => Enumerable.Range(year - 1, 3).SelectMany(near => region.Year(near).All))
            .ToList();
        var overridden = computed.Select(holiday => Override(holiday, computed)).OfType<Holiday>();
        return new(year, own.Concat(overridden));
    }

    /// <summary>Drops a computed day that the caller has dated, and moves a feast's later days along with its first.</summary>
    private Holiday? Override(Holiday holiday, List<Holiday> computed)
    {
        var feast = HolidayNames.Feast(holiday.Name);
        if (Dated(own, holiday.Name, holiday.Date).Any())
        {
            return null;
        }

        var given = Dated(own, feast, holiday.Date).ToList();
        if (given.Count == 0)
        {
            return holiday;
        }

        if (given.Count > 1 || HolidayNames.IsObserved(holiday.Name))
        {
            return null;
        }

        var computedStart = Dated(computed, feast, holiday.Date).DefaultIfEmpty(given[0]).First();
        return holiday with { Date = holiday.Date.PlusDays(Period.DaysBetween(computedStart, given[0])) };
    }

    private static IEnumerable<LocalDate> Dated(IEnumerable<Holiday> holidays, string name, LocalDate near) =>
        holidays
            .Where(holiday =>
                holiday.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
                && Math.Abs(Period.DaysBetween(holiday.Date, near)) <= SameOccurrenceDays
            )
            .Select(holiday => holiday.Date);
}
