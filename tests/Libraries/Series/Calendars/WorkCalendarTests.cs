using Forecasting.Models.Backtesting;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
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
        Assert.True(calendar.HolidayOn(new(2023, 4, 21))?.IsEstimate);
        Assert.Equal("HOLIDAYS_ESTIMATED", Assert.Single(calendar.Findings).Code);
    }

    [Fact]
    public void The_weekend_is_the_countrys_unless_given()
    {
        var friday = new LocalDate(2024, 5, 17);

        Assert.False(new WorkCalendar(new() { Codes = ["EG"] }).IsWorkingDay(friday));
        Assert.True(new WorkCalendar(new() { Codes = ["EG"], Weekend = [IsoDayOfWeek.Sunday] }).IsWorkingDay(friday));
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
