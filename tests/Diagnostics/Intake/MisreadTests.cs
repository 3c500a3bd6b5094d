using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;
using static Forecasting.Diagnostics.Tests.Intake.Files;

namespace Forecasting.Diagnostics.Tests.Intake;

/// <summary>Files that could pass for something else.</summary>
public sealed class MisreadTests
{
    [Theory]
    [InlineData("America/Los_Angeles")]
    [InlineData("America/New_York")]
    [InlineData("Europe/London")]
    [InlineData("Europe/Athens")]
    [InlineData("Australia/Sydney")]
    [InlineData("Pacific/Auckland")]
    public void A_year_of_numbered_periods_is_read_through_both_clock_changes(string name)
    {
        var zone = Zones.Parse(name);
        var first = new LocalDate(2024, 1, 1);
        foreach (var perHour in new[] { 1, 2 })
        {
            var rows = Enumerable
                .Range(0, 8784 * perHour)
                .GroupBy(step => zone.DateOf(zone.StartOf(first) + Duration.FromMinutes(step * 60 / perHour)))
                .SelectMany(day =>
                    day.Select((step, period) => $"{day.Key.Iso()},{period + 1},{1000 + (step / perHour)}\n")
                );

            var series = Read($"date,period,load\n{string.Concat(rows)}", new() { TimeZone = name, NoScreen = true })
                .Only<HourlySeries>();

            Assert.Equal(zone.StartOf(first), series.Start);
            Assert.Equal(Enumerable.Range(1000, 8784).Select(load => (double)load), series.Load);
        }
    }

    [Theory]
    [InlineData("temp", -5, "TEMPERATURE_CONVERTED")]
    [InlineData("air temperature", 23, "TEMPERATURE_DOUBTFUL")]
    public void Cold_weather_beside_a_history_in_fahrenheit_is_converted_or_doubted(
        string header,
        double expected,
        string code
    )
    {
        var outcome = Read(
            Rows("time,load,temp", "{0:s},{2},7{3:00}e-1"),
            null,
            (FileRole.Weather, $"time,{header}\n2024-01-18T00:00,23\n2024-01-18T01:00,23\n")
        );

        Assert.Equal(expected, outcome.Only<HourlySeries>().Inputs[InputNames.Temperature][^1]);
        Assert.Contains(outcome.Findings, found =>
            found.Finding.Code == code && found.Finding.Message.StartsWith("file2", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Weather_rows_that_disagree_and_impossible_coming_weather_are_warned_of()
    {
        var weather =
            "time,temperature\n2024-01-18T00:00,3\n2024-01-18T00:00,15\n2024-01-18T01:00,4\n2024-01-18T02:00,-99\n";

        var outcome = Read(
            Rows("time,load", "{0:s},{2}"),
            new() { TimeZone = Zone, DeferScreening = true },
            (FileRole.Weather, weather)
        );

        Assert.Equal(
            ["IMPOSSIBLE_WEATHER", "REPEATED_TIME"],
            outcome
                .Findings.Where(found => found.Finding.Severity == Series.Problems.Severity.Warning)
                .Select(found => found.Finding.Code)
                .Order()
        );
    }

    [Fact]
    public void A_holidays_number_does_not_split_the_series()
    {
        var rows = Enumerable
            .Range(0, 800)
            .Select(hour => $"{Midnight.AddHours(hour):s},{Load(hour)},{20 + (hour % 7)},{(hour < 700 ? 0 : 4)}\n");

        var series = Read($"datetime,nat_demand,T2M_east,Holiday_ID\n{string.Concat(rows)}").Only<HourlySeries>();

        Assert.Equal((800, 21), (series.Count, series.Inputs[InputNames.Temperature][1]));
    }

    [Fact]
    public void Half_an_hour_alone_is_not_taken_for_a_whole_one()
    {
        var outcome = Read("time,kwh\n2024-01-15T00:00,5\n2024-01-15T00:15,7\n");

        Assert.Equal([24], outcome.Only<HourlySeries>().Load);
        Assert.Contains("INCOMPLETE_HOUR", outcome.Codes());
    }

    [Fact]
    public void Months_are_summed_only_when_they_are_energy()
    {
        var rows = string.Concat(
            Enumerable.Range(0, 24).Select(month => $"{new DateTime(2020, 1, 1).AddMonths(month):yyyy-MM},1000\n")
        );
        var options = new ReadOptions { Year = new() { Measure = Measure.Energy } };

        Assert.Equal([12_000, 12_000], Read($"month,load GWh\n{rows}", options).Only<AnnualSeries>().Load);
        Assert.Equal(
            "WRONG_RESOLUTION",
            Assert.Throws<ForecastingException>(() => Read($"month,peak MW\n{rows}", options)).Reason
        );
    }
}
