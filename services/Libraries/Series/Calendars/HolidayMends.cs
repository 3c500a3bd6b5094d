using NodaTime;
using static NodaTime.IsoDayOfWeek;

namespace Forecasting.Series.Calendars;

/// <summary>
/// Corrections to the PublicHoliday package, found by comparing 2005-2025 with Python's <c>holidays</c> 0.93.
/// Where law and habit differ, load follows habit: Ontario's Civic Holiday is in, and days that only federal offices take are out.
/// </summary>
internal static class HolidayMends
{
    public static string Name(string code, string name) =>
        name switch
        {
            "New Year" => "New Year's Day",
            "Christmas" => "Christmas Day",
            "President's Day" => "Presidents' Day",
            "Veteran's Day" => "Veterans Day",
            "Early May" or "Spring" or "Summer" when code.StartsWith("GB", StringComparison.Ordinal) =>
                $"{name} Bank Holiday",
            _ => name,
        };

    public static IEnumerable<Holiday> Apply(string code, int year, List<Holiday> days)
    {
        days.RemoveAll(day => IsWorked(code, HolidayNames.Feast(day.Name), day.Date));
        return [.. days, .. Missing(code, year, days)];
    }

    private static bool IsWorked(string code, string name, LocalDate date) =>
        (code, name) switch
        {
            ("CA-ON", "Family Day") => date.Year < 2008,
            ("CA-BC", "Family Day") => date.Year < 2013,
            ("CA-BC", "National Day For Truth And Reconciliation") => date.Year < 2023,
            (
                "CA-ON"
                    or "CA-QC"
                    or "CA-AB",
                "National Day For Truth And Reconciliation"
                    or "State Funeral of Queen Elizabeth II"
            ) => true,
            ("CA-AB", "Easter Monday") => true,
            ("AU-QLD", "Labour Day") => date.Year is >= 2013 and <= 2015,
            ("AU-WA", "King's Birthday") => date.Year is 2011 or 2012 or 2024,
            ("DK", "Labour Day") => true,
            ("KZ", "Kurban Ait") => true,
            ("KZ", "First President Day" or "Independence Day Holiday") => date.Year >= 2022,
            ("SK", _) when date is { Month: 9, Day: 1 } => date.Year >= 2024,
            ("SK", _) when date is { Month: 11, Day: 17 } => date.Year >= 2025,
            ("NL", "Liberation Day") => date.Year % 5 != 0,
            ("PL", "Epiphany") => date.Year < 2011,
            ("PT", "Corpus Christi" or "Republic Day" or "All Saints" or "Independence Restoration Day") => date.Year
                is >= 2013
                    and <= 2015,
            ("RO", "Good Friday") => date.Year < 2018,
            ("RO", "Assumption") => date.Year < 2009,
            ("RO", "St Andrew's Day") => date.Year < 2012,
            ("RO", _) when date is { Month: 1, Day: 24 } => date.Year < 2017,
            ("TR", "Labour Day") => date.Year < 2009,
            ("JP", "Emperor's Birthday") => date.Year == 2019,
            ("JP", "Marine Day" or "Mountain Day" or "Health And Sports Day") => date.Year is 2020 or 2021,
            _ => false,
        };

    private static IEnumerable<Holiday> Missing(string code, int year, List<Holiday> days)
    {
        Holiday On(int month, int day, string name) => new(new(year, month, day), name);
        Holiday First(IsoDayOfWeek weekday, int month, int onOrAfter, string name) =>
            new(new LocalDate(year, month, onOrAfter).With(DateAdjusters.NextOrSame(weekday)), name);

        Holiday[] local = (code, year) switch
        {
            ("CA-ON", _) => [First(Monday, 8, 1, "Civic Holiday")],
            ("AU-QLD", >= 2013 and <= 2015) => [First(Monday, 10, 1, "Labour Day")],
            ("AU-WA", 2011) => [On(10, 28, "King's Birthday")],
            ("AU-WA", 2012) => [On(10, 1, "King's Birthday")],
            ("AU-WA", 2024) => [On(9, 23, "King's Birthday")],
            ("AU-NSW" or "AU-QLD", 2010) or ("AU-QLD", 2021) => [On(4, 26, HolidayNames.Observed("ANZAC Day"))],
            ("AU-VIC", 2020) => [On(10, 23, "Grand Final Day")],
            ("AU-VIC", 2015) => [On(10, 2, "Grand Final Day")],
            ("AU-VIC", > 2015) => [First(Friday, 9, year == 2016 ? 24 : 23, "Grand Final Day")],
            ("BR", >= 2024) => [On(11, 20, "Black Awareness Day")],
            ("FI", _) => [First(Friday, 6, 19, "Midsummer Eve"), On(12, 24, "Christmas Eve")],
            ("IT", 2011) => [On(3, 17, "Anniversary of Unification")],
            ("KZ", >= 2022) => [.. MiddleEastHolidays.EidAlAdha(year, "Kurban Ait"), On(10, 25, "Republic Day")],
            ("KZ", >= 2006) => [.. MiddleEastHolidays.EidAlAdha(year, "Kurban Ait")],
            ("PL", 2018) => [On(11, 12, HolidayNames.Observed("Independence Day"))],
            ("JP", 2019) =>
            [
                On(4, 30, "Enthronement"),
                On(5, 1, "Enthronement"),
                On(5, 2, "Enthronement"),
                On(10, 22, "Enthronement"),
            ],
            ("JP", 2020) => [On(7, 23, "Marine Day"), On(7, 24, "Health And Sports Day"), On(8, 10, "Mountain Day")],
            ("JP", 2021) => [On(7, 22, "Marine Day"), On(7, 23, "Health And Sports Day"), On(8, 9, "Mountain Day")],
            _ => [],
        };

        var easterSaturday = code is "AU-NSW" or "AU-VIC" or "AU-QLD" or "AU-SA" or "AU-ACT" or "AU-NT"
            ? days.Where(day => day.Name == "Good Friday")
                .Select(day => new Holiday(day.Date.PlusDays(1), "Easter Saturday"))
            : [];
        var easterSunday = (code, year)
            is
                ("AU-NSW", >= 2011)
                or
                ("AU-VIC" or "AU-ACT", >= 2016)
                or
                ("AU-QLD", >= 2017)
                or
                ("AU-WA", >= 2022)
                or
                ("AU-SA" or "AU-NT", >= 2024)
            ? days.Where(day => day.Name == "Good Friday")
                .Select(day => new Holiday(day.Date.PlusDays(2), "Easter Sunday"))
            : [];

        // With both Christmas and Boxing Day on the weekend, the package puts both substitutes on the Monday.
        Holiday[] secondSubstitute =
            code is "CA" or "CA-ON" && new LocalDate(year, 12, 25).DayOfWeek == Saturday
                ? [On(12, 28, HolidayNames.Observed("Boxing Day"))]
                : [];
        return [.. local, .. easterSaturday, .. easterSunday, .. secondSubstitute];
    }
}
