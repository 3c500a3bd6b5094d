using System.Collections.Concurrent;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Series.Calendars;

/// <summary>Which days are worked. Cheap to make and safe to share: each region is read once in a process.</summary>
public sealed class WorkCalendar
{
    /// <summary>Dates nearer than this belong to one occurrence. It is under half of a lunar year.</summary>
    private const int SameOccurrenceDays = 170;

    private readonly HolidayRegion[] _regions;
    private readonly IReadOnlyList<Holiday> _own;
    private readonly Weekend? _weekend;

    /// <summary>The years worked out so far, where several sources of holidays have to be merged.</summary>
    private readonly ConcurrentDictionary<int, HolidayYear>? _mergedYears;

    /// <exception cref="ForecastingException">A code is unknown, or no day of the week is worked.</exception>
    public WorkCalendar(CalendarSpec spec)
    {
        _regions = [.. spec.Codes.Select(HolidayTable.Region).Distinct()];
        _own = spec.Holidays;
        _weekend = spec.Weekend.Count > 0 ? Weekend.Of(spec.Weekend) : null;
        if (_weekend is { TakesWholeWeek: true })
        {
            throw new ForecastingException(
                Codes.NoWorkingDay,
                "The weekend takes all seven days. Name only the days off, such as fri,sat."
            );
        }

        var needsMerging = _regions.Length > 1 || _own.Count > 0;
        _mergedYears = needsMerging ? new(concurrencyLevel: 1, capacity: 7) : null;
    }

    /// <summary>What a user of this calendar should be told, whatever the dates.</summary>
    public IReadOnlyList<Finding> Findings => [.. _regions.Where(region => region.HasEstimates).Select(Estimated)];

    /// <summary>A warning for each region whose table of holidays does not cover some dates.</summary>
    public IEnumerable<Finding> FindingsBetween(LocalDate first, LocalDate last) =>
        _regions.Where(region => first.Year < region.FirstYear || last.Year > region.LastYear).Select(OutsideTable);

    /// <summary>
    /// The holiday on a date, or null. Of two on one date, the caller's own or the first region's is given.
    /// </summary>
    public Holiday? HolidayOn(LocalDate date) => Year(date.Year).On(date);

    /// <summary>
    /// The holidays from <paramref name="first"/> to <paramref name="last"/> inclusive, in order and one a date.
    /// </summary>
    public IEnumerable<Holiday> Between(LocalDate first, LocalDate last) =>
        Enumerable
            .Range(first.Year, Math.Max(0, last.Year - first.Year + 1))
            .SelectMany(year => Year(year).Holidays)
            .Where(holiday => holiday.Date >= first && holiday.Date <= last);

    /// <summary>
    /// Whether a date is a weekly day off. A region's weekend day that a decree made a working day is not.
    /// </summary>
    public bool IsWeekend(LocalDate date)
    {
        if (_weekend is null && _regions.Length > 0)
        {
            return _regions[0].IsWeekend(date);
        }

        return (_weekend ?? Weekend.SaturdayAndSunday).Holds(date);
    }

    public bool IsWorkingDay(LocalDate date) => !IsWeekend(date) && HolidayOn(date) is null;

    private static Finding Estimated(HolidayRegion region) =>
        Finding.Info(
            Codes.HolidaysEstimated,
            $"The coming lunar holidays of {region.Code} are estimates, "
                + "and the announced dates may differ by a day or two. "
                + "Dates given in `holidays` override those of the same name."
        );

    private static Finding OutsideTable(HolidayRegion region) =>
        Finding.Warning(
            Codes.HolidaysUnknown,
            $"The holidays of {region.Code} are known from {region.FirstYear} to {region.LastYear}. "
                + "In other years some or all count as ordinary days, unless their dates are given in `holidays`."
        );

    private HolidayYear Year(int year)
    {
        if (_mergedYears is not null)
        {
            return _mergedYears.GetOrAdd(year, static (year, self) => self.Merge(year), this);
        }

        return _regions.Length == 0 ? HolidayYear.Empty : _regions[0].Year(year);
    }

    private HolidayYear Merge(int year)
    {
        // A caller's date can move a feast across the turn of the year.
        int[] nearYears = [year - 1, year, year + 1];
        var computed = _regions.SelectMany(region => nearYears.SelectMany(near => region.Year(near).All)).ToList();
        var overridden = computed.Select(holiday => Override(holiday, computed)).OfType<Holiday>();
        return new(year, _own.Concat(overridden));
    }

    /// <summary>
    /// Drops a computed day that the caller has dated, and moves a feast's later days along with its first.
    /// </summary>
    private Holiday? Override(Holiday holiday, List<Holiday> computed)
    {
        var feast = HolidayNames.Feast(holiday.Name);
        if (Dated(_own, holiday.Name, holiday.Date).Any())
        {
            return null;
        }

        var given = Dated(_own, feast, holiday.Date).ToList();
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
