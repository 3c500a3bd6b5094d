using System.Text.RegularExpressions;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.V1;
using NodaTime;
using static Forecasting.Diagnostics.Tests.Intake.Files;

namespace Forecasting.Diagnostics.Tests.Intake;

/// <summary>Stamps that are a little off, clocks that a file names, and files with 24 rows on every day.</summary>
public sealed class ClockTests
{
    [Theory]
    [InlineData(60, 0.003)]
    [InlineData(60, 20)]
    [InlineData(15, 0.4)]
    [InlineData(15, 45)]
    public void Stamps_a_moment_either_side_are_snapped(int minutes, double seconds)
    {
        var rows = Enumerable
            .Range(0, 72 * 60 / minutes)
            .Select(row =>
            {
                var time = Midnight.AddMinutes(row * minutes).AddSeconds(seconds * ((row % 3) - 1));
                return $"{time:yyyy-MM-dd HH:mm:ss.fff},{Load(row * minutes / 60)}";
            });

        var outcome = Read(Lines("time,load", rows));

        AssertThreeDays(outcome.Only<HourlySeries>());
        Assert.Contains("starts", outcome.Message("STAMPS_SNAPPED"));
    }

    [Theory]
    [InlineData("{0:yyyy-MM-dd HH}:59:59,{2}")]
    [InlineData("{0:yyyy-MM-dd HH}:59:59.999,{2}")]
    [InlineData("{0:yyyy-MM-dd HH}:59,{2}")]
    public void The_last_moment_of_each_hour_ends_it(string row) =>
        AssertThreeDays(Read(Rows("time,load", row)).Only<HourlySeries>());

    [Theory]
    [InlineData("CST", -1)]
    [InlineData("CDT", 0)]
    [InlineData("(JST)", 14)]
    [InlineData("NZDT", 18)]
    [InlineData("PT", -3)]
    [InlineData("Europe/Paris", 6)]
    public void A_zones_name_on_the_stamps_is_read(string name, int hoursAhead)
    {
        var rows = Enumerable
            .Range(0, 72)
            .Select(hour => $"{Midnight.AddHours(hour + hoursAhead):s} {name},{Load(hour)}");

        AssertThreeDays(Read(Lines("time,load", rows)).Only<HourlySeries>());
    }

    [Theory]
    [InlineData("CST", "Asia/Shanghai", 8, false)]
    [InlineData("IST", "Europe/Dublin", 1, false)]
    [InlineData("IST", "", 5.5, true)]
    [InlineData("XYZT", "", 0, true)]
    public void A_name_with_several_meanings_follows_the_zone_or_is_doubted(
        string name,
        string zone,
        double hours,
        bool isDoubted
    )
    {
        var outcome = Read(
            $"time,load\n2024-07-01 00:00 {name},5\n2024-07-01 01:00 {name},6\n",
            new() { TimeZone = zone }
        );

        Assert.Equal(Instant.FromUtc(2024, 7, 1, 0, 0) - Duration.FromHours(hours), outcome.Only<HourlySeries>().Start);
        Assert.Equal(isDoubted, outcome.Codes().Contains("CLOCK_DOUBTFUL"));
    }

    [Theory]
    [InlineData("latitude,utc_offset_seconds,timezone\n43.7,-14400,America/Toronto\n\ntime", 1)]
    [InlineData("Source,Time Zone,Local Time Zone\nsynthetic,0,-5\ntime", 5)]
    [InlineData("# timezone: America/Chicago\ntime", -1)]
    [InlineData("Time zone,+01:00\ntime", 6)]
    [InlineData("All times are in UTC\ntime", 5)]
    [InlineData("time (PST)", -3)]
    [InlineData("time (CET/CEST)", 6)]
    [InlineData("All hours of the WEST zone\ntime", 0)]
    [InlineData("Times are local and not UTC\ntime", 0)]
    [InlineData("Time zone: (UTC-06:00) Central Time\ntime", -1)]
    [InlineData("Generated 2024-02-01 10:00 UTC\ntime", 0)]
    public void The_weather_is_read_on_the_clock_that_its_file_names(string top, int hoursAhead)
    {
        var weather = Lines(
            $"{top},temperature",
            Enumerable.Range(0, 72).Select(hour => $"{Midnight.AddHours(hour + hoursAhead):s},{hour / 8.0:0.0000}")
        );

        var series = Read(Rows("time,load", "{0:s},{2}"), null, (FileRole.Weather, weather)).Only<HourlySeries>();

        Assert.Equal(Enumerable.Range(0, 72).Select(hour => hour / 8.0), series.Inputs[InputNames.Temperature]);
    }

    [Theory]
    [InlineData("mean", 1, 1)]
    [InlineData("mean", 1, 2)]
    [InlineData("mean", 0, 2)]
    [InlineData("zero", 1, 1)]
    [InlineData("copy", 0, 2)]
    [InlineData("unrelated", 1, 2)]
    public void A_year_of_24_rows_a_day_loses_its_filler_and_shares_its_doubled_hour(
        string filler,
        int firstNumber,
        int fillerAt
    )
    {
        var zone = Zones.Parse(Zone);
        var start = zone.StartOf(new(2024, 1, 1));
        var truth = Enumerable.Range(0, 8784).Select(hour => (start + Duration.FromHours(hour)).InZone(zone)).ToList();
        var rows = new List<string>();
        foreach (var day in truth.GroupBy(time => time.Date))
        {
            var loads = day.GroupBy(time => time.Hour)
                .Select(same => same.Sum(time => Town(time.LocalDateTime)))
                .ToList();
            if (loads.Count == 23)
            {
                var made = new Dictionary<string, double>
                {
                    ["mean"] = Math.Round((loads[fillerAt - 1] + loads[fillerAt]) / 2, 1),
                    ["zero"] = 0,
                    ["copy"] = loads[fillerAt - 1],
                    ["unrelated"] = 3777.7,
                };
                loads.Insert(fillerAt, made[filler]);
            }

            rows.AddRange(loads.Select((load, hour) => $"{day.Key.Iso()},{hour + firstNumber},{load}"));
        }

        var outcome = Read(Lines("date,hour,load", rows));

        Assert.Equal(truth.Select(time => Town(time.LocalDateTime)), outcome.Only<HourlySeries>().Load);
        Assert.Contains("2024-11-03", outcome.Message("DOUBLED_HOUR_SHARED"));
    }

    [Fact]
    public void Standard_time_all_year_is_refused_and_the_clock_that_is_suggested_reads_it()
    {
        var zone = Zones.Parse(Zone);
        var times = Enumerable.Range(0, 24 * 90).Select(hour => Start + Duration.FromHours(hour)).ToList();
        var loads = times.ConvertAll(time => Town(time.InZone(zone).LocalDateTime));
        var text = Lines("time,load", loads.Select((load, hour) => $"{Midnight.AddHours(hour):s},{load}"));

        var clock = Regex.Match(Refusal(text).Message, "`clock=(.+?)`").Groups[1].Value;

        var series = Read(text, new() { TimeZone = Zone, Clock = clock }).Only<HourlySeries>();
        Assert.Equal(Start, series.Start);
        Assert.Equal(loads, series.Load);
    }

    /// <summary>A synthetic load that follows the local clock, with a little noise.</summary>
    private static double Town(LocalDateTime time)
    {
        var noise = new Random((time.DayOfYear * 100) + time.Hour).NextDouble();
        var evening = 600 * Math.Exp(-Math.Pow(time.Hour - 19, 2) / 6);
        return Math.Round(5000 - (900 * Math.Cos((time.Hour - 4) * Math.PI / 12)) + evening + (30 * noise), 1);
    }
}
