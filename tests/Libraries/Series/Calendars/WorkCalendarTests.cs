using System.Security.Cryptography;
using System.Text;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.Testing;
using NodaTime;

namespace Forecasting.Series.Tests.Calendars;

public sealed class WorkCalendarTests
{
    // The dates agree with Python's holidays 0.93, apart from Ontario's Civic Holiday, which it lists as optional.
    [Theory]
    [InlineData("US", "2021-07-04", "Independence Day")]
    [InlineData("us", "2021-07-05", "Independence Day (observed)")]
    [InlineData("US", "2021-12-31", "New Year's Day (observed)")]
    [InlineData("CA-ON", "2007-02-19", null)]
    [InlineData("CA-ON", "2018-08-06", "Civic Holiday")]
    [InlineData("CA-ON", "2021-12-28", "Boxing Day (observed)")]
    [InlineData("CA-ON", "2022-09-30", null)]
    [InlineData("AU-NSW", "2019-04-20", "Easter Saturday")]
    [InlineData("AU-NSW", "2019-04-21", "Easter Sunday")]
    [InlineData("DE-BY", "2024-01-06", "Epiphany")]
    [InlineData("DE", "2024-01-06", null)]
    [InlineData("PT", "2024-07-01", null)]
    [InlineData("IR", "2024-03-20", "Nowruz")]
    [InlineData("KW", "2024-04-11", "Eid al-Fitr (day 2)")]
    [InlineData("EG", "2024-05-06", "Sham El Nessim")]
    [InlineData("KZ", "2024-06-16", "Kurban Ait")]
    [InlineData("KZ", "2024-09-01", null)]
    [InlineData("KZ", "2024-10-25", "Republic Day")]
    [InlineData("KZ", "2024-12-17", null)]
    [InlineData("SK", "2025-09-01", null)]
    [InlineData("SK", "2026-05-08", null)]
    [InlineData("AU-NSW", "2026-04-27", "ANZAC Day (observed)")]
    [InlineData("AU-ACT", "2024-05-27", "Reconciliation Day")]
    [InlineData("CA-YT", "2024-06-24", null)]
    [InlineData("JP", "2026-09-22", "National Holiday")]
    [InlineData("IT", "2027-10-04", "Saint Francis of Assisi, Patron Saint of Italy")]
    [InlineData("IR", "2024-07-16", "Ashura")]
    [InlineData("CN", "2024-02-11", "Chinese New Year (Spring Festival) (day 2)")]
    [InlineData("KR", "2024-09-17", "Chuseok")]
    [InlineData("uk", "2024-04-01", "Easter Monday")]
    [InlineData("SE", "2024-07-07", null)]
    public void A_date_has_its_holiday(string code, string date, string? name) =>
        Assert.Equal(
            name,
            new WorkCalendar(new() { Codes = [code] }).HolidayOn(LocalDays.ParseIso(date, "date"))?.Name
        );

    [Fact]
    public void A_users_date_moves_the_computed_feast_of_that_name_in_that_year_only()
    {
        var calendar = new WorkCalendar(new() { Codes = ["KW"], Holidays = [new(new(2024, 4, 11), "eid al-fitr")] });

        Assert.Equal(
            [11, 12, 13],
            calendar.Between(new(2024, 4, 1), new(2024, 4, 30)).Select(holiday => holiday.Date.Day)
        );
        Assert.True(calendar.HolidayOn(new(2030, 2, 4))?.IsEstimate);
        Assert.Equal("HOLIDAYS_ESTIMATED", Assert.Single(calendar.Findings).Code);
    }

    [Fact]
    public void The_weekend_is_the_countrys_unless_given()
    {
        var friday = new LocalDate(2024, 5, 17);

        Assert.False(new WorkCalendar(new() { Codes = ["EG"] }).IsWorkingDay(friday));
        Assert.True(new WorkCalendar(new() { Codes = ["EG"], Weekend = [IsoDayOfWeek.Sunday] }).IsWorkingDay(friday));
    }

    [Theory]
    [InlineData("CN", "2024-10-12", true)]
    [InlineData("RU", "2024-11-02", true)]
    [InlineData("SA", "2013-06-06", false)]
    [InlineData("SA", "2013-07-04", true)]
    [InlineData("AE", "2021-11-12", false)]
    [InlineData("AE", "2022-11-11", true)]
    [InlineData("KW", "2007-08-23", false)]
    [InlineData("KW", "2007-09-06", true)]
    public void Weekends_follow_decrees_and_changes_of_law(string code, string date, bool isWorked) =>
        Assert.Equal(
            isWorked,
            new WorkCalendar(new() { Codes = [code] }).IsWorkingDay(LocalDays.ParseIso(date, "date"))
        );

    [Theory]
    [InlineData("US", 2100, false)]
    [InlineData("US", 2101, true)]
    [InlineData("IN", 2030, false)]
    [InlineData("IN", 2040, true)]
    public void Years_past_the_table_are_warned_of(string code, int year, bool warns)
    {
        var findings = new WorkCalendar(new() { Codes = [code] }).FindingsBetween(new(2024, 1, 1), new(year, 6, 1));

        Assert.Equal(warns ? ["HOLIDAYS_UNKNOWN"] : [], findings.Select(finding => finding.Code));
    }

    [Fact]
    public void Every_released_code_stays()
    {
        var released = File.ReadAllText(Repository.File("tests/Libraries/Series/Calendars/released-codes.txt"));

        Assert.All(released.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries), code =>
            Assert.NotEmpty(new WorkCalendar(new() { Codes = [code] }).Between(new(2024, 1, 1), new(2024, 12, 31)))
        );
    }

    // The hashes are of the dates and names that version 0.1.0 gives, on which the accuracy figures and stored models
    // rest.
    [Theory]
    [InlineData("US", 2002, "1a2f8a30d91ab2d6")]
    [InlineData("AU-NSW", 2005, "24cd710af06c8c01")]
    [InlineData("CA-ON", 2002, "9299cc546cbbae2a")]
    public void The_measured_grids_keep_their_released_holidays(string code, int firstYear, string hash)
    {
        var holidays = new WorkCalendar(new() { Codes = [code] }).Between(new(firstYear, 1, 1), new(2025, 12, 31));
        var text = string.Concat(holidays.Select(holiday => $"{holiday.Date.Iso()} {holiday.Name}\n"));

        Assert.StartsWith(hash, Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text))));
    }

    [Fact]
    public void An_unknown_code_is_refused_with_a_suggestion() =>
        Assert.Contains(
            "Did you mean 'CA-ON'",
            Assert.Throws<ForecastingException>(() => new WorkCalendar(new() { Codes = ["CA-ONT"] })).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("", "UTC")]
    [InlineData("america/toronto", "America/Toronto")]
    [InlineData("+03:30", "+03:30")]
    [InlineData("UTC-5", "-05:00")]
    public void A_zones_name_reads_back(string typed, string name) =>
        Assert.Equal((name, Zones.Parse(typed)), (Zones.Name(Zones.Parse(typed)), Zones.Parse(name)));
}
