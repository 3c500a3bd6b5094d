using NodaTime;

namespace Forecasting.Series.Calendars;

/// <summary>The holidays and weekends of one country or region. There is one instance for each code.</summary>
/// <param name="code">The ISO 3166 code.</param>
/// <param name="holidays">Of several on one date, the first gives the day its name.</param>
/// <param name="weekends">Each weekend that it has had, with its first day, the oldest first.</param>
/// <param name="workedDays">Weekend days that a decree made working days.</param>
internal sealed class HolidayRegion(
    string code,
    List<Holiday> holidays,
    List<(LocalDate From, Weekend Days)> weekends,
    HashSet<LocalDate> workedDays
)
{
    private readonly Dictionary<int, HolidayYear> _years = holidays
        .GroupBy(holiday => holiday.Date.Year)
        .ToDictionary(year => year.Key, year => new HolidayYear(year.Key, year));

    public string Code => code;

    /// <summary>The first year whose holidays are known.</summary>
    public required int FirstYear { get; init; }

    /// <summary>The last year whose holidays are known. Later ones may still have those of fixed dates.</summary>
    public required int LastYear { get; init; }

    public bool HasEstimates { get; } = holidays.Exists(holiday => holiday.IsEstimate);

    public HolidayYear Year(int year) => _years.GetValueOrDefault(year, HolidayYear.Empty);

    public bool IsWeekend(LocalDate date)
    {
        var period = weekends.Count - 1;
        while (period > 0 && weekends[period].From > date)
        {
            period--;
        }

        return weekends[period].Days.Holds(date) && !workedDays.Contains(date);
    }
}
