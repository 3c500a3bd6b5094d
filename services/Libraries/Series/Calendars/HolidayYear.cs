using NodaTime;

namespace Forecasting.Series.Calendars;

/// <summary>One calendar year's holidays, indexed by day.</summary>
internal sealed class HolidayYear
{
    /// <summary>For each day of the year, its place among the holidays counted from 1, or zero.</summary>
    private readonly short[] _positions = new short[367];

    /// <param name="year">The year to keep.</param>
    /// <param name="holidays">Of several on one date, the first gives the day its name.</param>
    public HolidayYear(int year, IEnumerable<Holiday> holidays)
    {
        All = [.. holidays.Where(holiday => holiday.Date.Year == year)];
        Holidays = [.. All.DistinctBy(holiday => holiday.Date).OrderBy(holiday => holiday.Date)];
        for (var i = 0; i < Holidays.Length; i++)
        {
            _positions[Holidays[i].Date.DayOfYear] = (short)(i + 1);
        }
    }

    public static HolidayYear Empty { get; } = new(0, []);

    /// <summary>Every holiday, also those that share a date.</summary>
    public Holiday[] All { get; }

    /// <summary>One holiday a date, in order.</summary>
    public Holiday[] Holidays { get; }

    public Holiday? On(LocalDate date) =>
        _positions[date.DayOfYear] is > 0 and var position ? Holidays[position - 1] : null;
}
