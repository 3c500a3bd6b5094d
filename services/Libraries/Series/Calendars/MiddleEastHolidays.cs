using NodaTime;
using NodaTime.Calendars;

namespace Forecasting.Series.Calendars;

/// <summary>Iran, Kuwait and Egypt, which the PublicHoliday package lacks. Days off granted by decree cannot be computed.</summary>
internal static class MiddleEastHolidays
{
    private static readonly CalendarSystem Tabular = CalendarSystem.GetIslamicCalendar(
        IslamicLeapYearPattern.Base16,
        IslamicEpoch.Civil
    );

    public static IEnumerable<HolidayRegion> Regions() =>
        [
            new("IR", Iran) { HasEstimates = true, IsWeekend = date => date.DayOfWeek == IsoDayOfWeek.Friday },
            new("KW", Kuwait) { HasEstimates = true, IsWeekend = IsKuwaitiWeekend },
            new("EG", Egypt)
            {
                HasEstimates = true,
                IsWeekend = date => date.DayOfWeek is IsoDayOfWeek.Friday or IsoDayOfWeek.Saturday,
            },
        ];

    private static bool IsKuwaitiWeekend(LocalDate date) =>
        date.DayOfWeek == IsoDayOfWeek.Friday
        || date.DayOfWeek == (date < new LocalDate(2007, 9, 1) ? IsoDayOfWeek.Thursday : IsoDayOfWeek.Saturday);

    private static IEnumerable<Holiday> Iran(int year)
    {
        IEnumerable<Holiday> Solar(int month, int day, string name, int days = 1) =>
            Feast(
                new LocalDate(year - 621, month, day, CalendarSystem.PersianAstronomical),
                name,
                days,
                isEstimate: false
            );

        // Iran sights the moon, usually a day after Mecca's table has it; the civil tabular calendar follows that more closely.
        IEnumerable<Holiday> Sighted(int month, int day, string name, int days = 1) =>
            Lunar(Tabular, year, month, day, name, days);

        return
        [
            .. Solar(1, 1, "Nowruz", 4),
            .. Solar(1, 12, "Islamic Republic Day"),
            .. Solar(1, 13, "Nature Day"),
            .. Solar(3, 14, "Death of Imam Khomeini"),
            .. Solar(3, 15, "Khordad Uprising"),
            .. Solar(11, 22, "Revolution Day"),
            .. Solar(12, 29, "Oil Nationalization Day"),
            .. Sighted(1, 9, "Tasua"),
            .. Sighted(1, 10, "Ashura"),
            .. Sighted(2, 20, "Arbaeen"),
            .. Sighted(2, 28, "Death of the Prophet"),
            .. Sighted(2, 30, "Martyrdom of Imam Reza"),
            .. Sighted(3, 8, "Martyrdom of Imam Hasan al-Askari").Where(day => day.Date.Year >= 2017),
            .. Sighted(3, 17, "Prophet's Birthday"),
            .. Sighted(6, 3, "Martyrdom of Fatima"),
            .. Sighted(7, 13, "Birthday of Imam Ali"),
            .. Sighted(7, 27, "Mab'ath"),
            .. Sighted(8, 15, "Birthday of Imam Mahdi"),
            .. Sighted(9, 21, "Martyrdom of Imam Ali"),
            .. Sighted(10, 1, "Eid al-Fitr", 2),
            .. Sighted(10, 25, "Martyrdom of Imam Sadiq"),
            .. Sighted(12, 10, "Eid al-Adha"),
            .. Sighted(12, 18, "Eid al-Ghadir"),
        ];
    }

    private static IEnumerable<Holiday> Kuwait(int year) =>
        [
            new(new(year, 1, 1), "New Year's Day"),
            new(new(year, 2, 25), "National Day"),
            .. Since(1992, new(year, 2, 26), "Liberation Day"),
            .. ArabFeasts(year),
            .. Lunar(MeccaCalendar(year), year, 7, 27, "Isra and Mi'raj"),
        ];

    private static IEnumerable<Holiday> Egypt(int year) =>
        [
            .. Since(2003, new(year, 1, 7), "Coptic Christmas"),
            .. Since(2009, new(year, 1, 25), "January 25 Revolution and Police Day"),
            new(OrthodoxEaster(year).PlusDays(1), "Sham El Nessim"),
            .. Since(1983, new(year, 4, 25), "Sinai Liberation Day"),
            new(new(year, 5, 1), "Labour Day"),
            .. Since(2014, new(year, 6, 30), "June 30 Revolution Day"),
            new(new(year, 7, 23), "July 23 Revolution Day"),
            new(new(year, 10, 6), "Armed Forces Day"),
            .. ArabFeasts(year),
        ];

    private static IEnumerable<Holiday> ArabFeasts(int year) =>
        [
            .. Lunar(MeccaCalendar(year), year, 10, 1, "Eid al-Fitr", 3),
            .. Lunar(MeccaCalendar(year), year, 12, 9, "Arafat Day"),
            .. Lunar(MeccaCalendar(year), year, 12, 10, "Eid al-Adha", 3),
            .. Lunar(MeccaCalendar(year), year, 1, 1, "Islamic New Year"),
            .. Lunar(MeccaCalendar(year), year, 3, 12, "Prophet's Birthday"),
        ];

    /// <summary>The first day of Eid al-Adha, under a country's own name for it.</summary>
    public static IEnumerable<Holiday> EidAlAdha(int year, string name) =>
        Lunar(MeccaCalendar(year), year, 12, 10, name);

    private static CalendarSystem MeccaCalendar(int year) =>
        year is > 1902 and < 2075 ? CalendarSystem.UmAlQura : Tabular;

    private static Holiday[] Since(int firstYear, LocalDate date, string name) =>
        date.Year >= firstYear ? [new(date, name)] : [];

    /// <summary>The occurrences that start in a Gregorian year: one, or now and then two.</summary>
    private static IEnumerable<Holiday> Lunar(
        CalendarSystem calendar,
        int year,
        int month,
        int day,
        string name,
        int days = 1
    ) =>
        Enumerable
            .Range(new LocalDate(year, 1, 1).WithCalendar(calendar).Year, 3)
            .Select(lunar => new LocalDate(
                lunar,
                month,
                Math.Min(day, calendar.GetDaysInMonth(lunar, month)),
                calendar
            ))
            .Where(date => date.WithCalendar(CalendarSystem.Iso).Year == year)
            .SelectMany(date => Feast(date, name, days, isEstimate: true));

    private static IEnumerable<Holiday> Feast(LocalDate first, string name, int days, bool isEstimate) =>
        Enumerable
            .Range(1, days)
            .Select(day => new Holiday(
                first.WithCalendar(CalendarSystem.Iso).PlusDays(day - 1),
                HolidayNames.Day(name, day),
                isEstimate
            ));

    /// <summary>The Julian computus.</summary>
    private static LocalDate OrthodoxEaster(int year)
    {
        var toFullMoon = ((19 * (year % 19)) + 15) % 30;
        var fullMoon = new LocalDate(year, 3, 21, CalendarSystem.Julian).PlusDays(toFullMoon);
        return fullMoon.Next(IsoDayOfWeek.Sunday).WithCalendar(CalendarSystem.Iso);
    }
}
