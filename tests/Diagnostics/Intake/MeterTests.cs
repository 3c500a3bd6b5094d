using Forecasting.Series.Data;
using Forecasting.V1;
using NodaTime;
using static Forecasting.Diagnostics.Tests.Intake.Files;

namespace Forecasting.Diagnostics.Tests.Intake;

/// <summary>What meters export: registers, readings from a reset clock, and NEM12.</summary>
public sealed class MeterTests
{
    [Theory]
    [InlineData("time", 1, 48_000, 1e9)]
    [InlineData("time", 4, 48_000, 1e9)]
    [InlineData("time", 1, 900_000, 1e6)]
    [InlineData("interval end", 1, 0, 1e9)]
    public void A_register_is_differenced_also_through_a_rollover(
        string header,
        int perHour,
        double first,
        double capacity
    )
    {
        var outcome = Read(Register(header, perHour, total => (first + total) % capacity));

        AssertThreeDays(outcome.Only<HourlySeries>());
        Assert.Contains("REGISTER_DIFFERENCED", outcome.Codes());
    }

    [Fact]
    public void The_hour_of_a_reset_is_a_gap_and_is_named()
    {
        var atReset = Enumerable.Range(0, 40).Sum(Load) - 1;

        var outcome = Read(Register("time", 1, total => total > atReset ? total - atReset : 4_800_000 + total));

        var expected = Enumerable.Range(0, 72).Select(hour => hour == 39 ? double.NaN : Load(hour));
        Assert.Equal(expected, outcome.Only<HourlySeries>().Load);
        Assert.Contains("2024-01-16 16:00", outcome.Message("REGISTER_RESET"));
    }

    [Fact]
    public void The_caller_can_say_what_the_values_are()
    {
        const string Few = "time,kwh\n2024-01-15T00:00,100\n2024-01-15T01:00,103\n2024-01-15T02:00,107\n";
        var many = Register("time", 1, total => 7 + total);

        Assert.Equal([3.0, 4], Read(Few, new() { Readings = Readings.Register }).Only<HourlySeries>().Load);
        Assert.Equal(7, Read(many, new() { Readings = Readings.Load, NoScreen = true }).Only<HourlySeries>().Load[0]);
    }

    [Theory]
    [InlineData("1970-01-01T00:00Z,97\n1970-01-01T00:00Z,98", "1970-01-01")]
    [InlineData("1900-01-01T00:00,97", "1900-01-01")]
    [InlineData("2099-12-31T23:00,97", "2099-12-31")]
    [InlineData("2025-01-16T03:00,97", "2025-01-16")]
    public void A_reading_dated_far_from_the_others_is_set_aside_by_name(string stray, string date)
    {
        var outcome = Read(Rows($"time,load\n{stray}", "{0:s},{2}"));

        AssertThreeDays(outcome.Only<HourlySeries>());
        Assert.Matches($@"{date} .*row 2\)", outcome.Message("STRAY_READINGS"));
    }

    [Fact]
    public void Readings_after_an_outage_are_no_strays()
    {
        var outcome = Read(Rows("time,load", "{0:s},{2}") + "2024-03-01T00:00,5000\n");

        Assert.DoesNotContain("STRAY_READINGS", outcome.Codes());
    }

    [Fact]
    public void Nem12_gives_a_series_for_each_channel_in_market_time_with_null_readings_as_gaps()
    {
        var day = string.Join(',', Enumerable.Range(0, 96).Select(quarter => 10 + (quarter / 4 % 5)));
        string[] records =
        [
            "200,NMI0000001,E1B1,1,E1,N1,METER,KWH,15,",
            $"300,20240115,{day},V,,,20240116080000,",
            "400,1,4,A,,",
            "400,5,8,N,,",
            "400,9,96,A,,",
            "200,NMI0000001,E1B1,2,B1,N2,METER,KWH,15,",
            $"300,20240115,{day},A,,,20240116080000,",
            "900",
        ];

        var outcome = Read(Lines("100,NEM12,202401160900,FROM,TO", records), new() { TimeZone = "Australia/Sydney" });

        var imports = (HourlySeries)outcome.Series[0].Series;
        Assert.Equal(["NMI0000001 E1", "NMI0000001 B1"], outcome.Series.Select(read => read.Series.Info.Id));
        Assert.Equal(Instant.FromUtc(2024, 1, 14, 14, 0), imports.Start);
        Assert.Equal([40, double.NaN, 48], imports.Load[..3]);
    }

    /// <summary>What a register shows at each step of the three days, given the energy used until then.</summary>
    private static string Register(string header, int perHour, Func<double, double> shown)
    {
        var rows = Enumerable
            .Range(0, (72 * perHour) + 1)
            .Select(step =>
            {
                var total = Enumerable.Range(0, step).Sum(earlier => Load(earlier / perHour) / perHour);
                return $"{Midnight.AddMinutes(step * 60 / perHour):s},{shown(total):0.0000}";
            });
        return Lines($"{header},reading", rows);
    }
}
