using Forecasting.Series.Calendars;
using NodaTime;

namespace Forecasting.Models;

/// <summary>What kind of day one is.</summary>
internal readonly record struct DayKind(LocalDate Date, bool IsWeekend, string? Holiday)
{
    public bool IsHoliday => Holiday is not null;

    public bool IsOff => IsWeekend || IsHoliday;

    public static DayKind Of(LocalDate date, WorkCalendar calendar) =>
        new(date, calendar.IsWeekend(date), calendar.HolidayOn(date)?.Name);
}
