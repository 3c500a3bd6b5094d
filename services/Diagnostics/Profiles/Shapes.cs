using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.V1;
using NodaTime;

namespace Forecasting.Diagnostics.Profiles;

/// <summary>Mean load by hour, by weekday and from year to year.</summary>
internal static class Shapes
{
    public static IEnumerable<HourShape> Daily(HourlySeries series, WorkCalendar calendar)
    {
        var loads = series
            .Load.Index()
            .Where(hour => !double.IsNaN(hour.Item))
            .Select(hour => (Local: series.TimeAt(hour.Index).InZone(series.Info.Zone).LocalDateTime, Load: hour.Item))
            .ToLookup(hour => (hour.Local.Hour, IsWorked: calendar.IsWorkingDay(hour.Local.Date)), hour => hour.Load);
        for (var hour = 0; hour < NodaConstants.HoursPerDay; hour++)
        {
            var shape = new HourShape { Hour = hour };
            if (loads.Contains((hour, true)))
            {
                shape.WorkingDayLoad = loads[(hour, true)].Average();
            }

            if (loads.Contains((hour, false)))
            {
                shape.DayOffLoad = loads[(hour, false)].Average();
            }

            yield return shape;
        }
    }

    public static IEnumerable<WeekdayShape> Weekly(List<DaySummary> days, WorkCalendar calendar) =>
        days.Where(day => calendar.HolidayOn(day.Date) is null)
            .GroupBy(day => (int)day.Date.DayOfWeek)
            .OrderBy(weekday => weekday.Key)
            .Select(weekday => new WeekdayShape { Weekday = weekday.Key, Load = weekday.Average(day => day.Mean) });

    /// <summary>
    /// The growth table of Najibi et al. (2022), doi:10.22109/jemt.2021.278673.1289: mean daily peaks against those of
    /// a year earlier.
    /// </summary>
    public static IEnumerable<YearGrowth> Growth(List<DaySummary> days)
    {
        var peaks = days.GroupBy(day => (day.Date.Year, day.Date.Month))
            .Where(month => month.Count() == CalendarSystem.Iso.GetDaysInMonth(month.Key.Year, month.Key.Month))
            .ToDictionary(month => month.Key, month => month.Average(day => day.Peak));
        return peaks
            .Where(month => peaks.GetValueOrDefault((month.Key.Year - 1, month.Key.Month)) > 1e-100)
            .GroupBy(
                month => month.Key.Year,
                month => new MonthGrowth
                {
                    Month = month.Key.Month,
                    GrowthPercent = 100 * ((month.Value / peaks[(month.Key.Year - 1, month.Key.Month)]) - 1),
                }
            )
            .Select(year => new YearGrowth
            {
                Year = year.Key,
                GrowthPercent = year.Average(month => month.GrowthPercent),
                Months = { year },
            });
    }
}
