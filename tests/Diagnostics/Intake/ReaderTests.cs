using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;
using static Forecasting.Diagnostics.Tests.Intake.Files;

namespace Forecasting.Diagnostics.Tests.Intake;

public sealed class ReaderTests
{
    private static readonly string Plain = Rows("time,load", "{0:s},{2}");

    [Theory]
    [InlineData("", "EMPTY_FILE", "row 1")]
    [InlineData("year,load\n", "EMPTY_FILE", "row 1")]
    [InlineData("year,load\n2001,5\n2002,many\n2003,7\n", "NOT_A_NUMBER", "row 3")]
    [InlineData("year,load\n2001,many\n2002,6\n2003,7\n", "NOT_A_NUMBER", "row 2")]
    [InlineData("year,load\n2001,5\n2002,inf\n2003,7\n", "NOT_A_NUMBER", "row 3")]
    [InlineData("year,load\n2001,5\n2002,6\n2002,6\n", "REPEATED_YEAR", "row 4")]
    [InlineData("year,load\n2001,5\nnext,6\n2003,7\n", "INVALID_TIME", "row 3")]
    [InlineData("year,load\n2o01,5\n2002,6\n2003,7\n", "INVALID_TIME", "row 2")]
    [InlineData("year,load\n2001,985\n2002,1,020\n", "TOO_MANY_CELLS", "row 3")]
    [InlineData("year;load\n2001;1.985\n2002;2.020\n", "AMBIGUOUS_NUMBER", "`decimal_mark=")]
    [InlineData("year;load\n2001;1.5\n2002;2,5\n", "MIXED_DECIMAL_MARKS", "row 3")]
    [InlineData("year,load\n2001,\"5\n2002,6\n2003,7\n", "UNCLOSED_QUOTE", "row 2")]
    [InlineData("time,load\n03/04/2024 00:00,5\n03/04/2024 01:00,6\n", "AMBIGUOUS_DATE_ORDER", "`date_order=")]
    [InlineData("date,load\n2023-02-28,5\n2023-02-29,6\n", "INVALID_DATE", "row 3")]
    [InlineData("date,hour,load\n2024-01-15,24,5\n2024-01-15,25,6\n", "SKIPPED_LOCAL_TIME", "row 3")]
    [InlineData("time,load\n2024-01-01T00:00,5\n7024-01-01T00:00,6\n", "LIMIT_EXCEEDED", "HourlySpanYears")]
    [InlineData("year,load\n2024,5\n7024,6\n", "LIMIT_EXCEEDED", "AnnualSpanYears")]
    public void A_refusal_names_its_cause(string text, string reason, string words)
    {
        var error = Assert.Throws<ForecastingException>(() => Read(text));

        Assert.Equal(reason, error.Reason);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_bad_series_does_not_stop_the_others()
    {
        var outcome = Read("series,year,load\na,2001,5\na,2002,oops\nb,2001,0\nb,2002,-6\n");

        Assert.Equal([0.0, -6], outcome.Only<AnnualSeries>().Load);
        Assert.Contains(outcome.Findings, found =>
            found is { Id: "a", Finding.Severity: Series.Problems.Severity.Error }
        );
    }

    [Theory]
    [InlineData(Duplicates.First, 5)]
    [InlineData(Duplicates.Last, 9)]
    [InlineData(Duplicates.Mean, 7)]
    public void A_rule_settles_a_conflicting_repeat(Duplicates rule, double kept) =>
        Assert.Equal(
            [6, kept],
            Read("year,load\n2002,5\n2001,6\n2002,9\n", new() { Duplicates = rule }).Only<AnnualSeries>().Load
        );

    [Fact]
    public void An_archive_of_weather_may_come_without_load()
    {
        var file = SourceFile.Of(
            "file1",
            FileRole.Weather,
            System.Text.Encoding.UTF8.GetBytes(
                Lines(
                    "issued,time,temperature",
                    ["2024-01-14T12:00Z,2024-01-15T05:00Z,3", "2024-01-14T12:00Z,2024-01-15T07:00Z,7"]
                )
            )
        );

        var series = Reader
            .Read([file], new() { TimeZone = Zone }, Limits.Default, TestContext.Current.CancellationToken)
            .Only<HourlySeries>();

        Assert.Empty(series.Load);
        Assert.Equal(
            [(0.0, 3.0), (1, 5), (2, 7)],
            series.IssuedWeather.Select(hour => ((hour.Start - Start).TotalHours, hour.Value))
        );
    }

    [Fact]
    public void Files_that_overlap_make_one_history()
    {
        var lines = Plain.Split('\n');

        AssertThreeDays(
            Read(
                    string.Join('\n', lines[30..].Prepend("Time,Demand")),
                    null,
                    (FileRole.Load, string.Join('\n', lines[..40]))
                )
                .Only<HourlySeries>()
        );
    }

    [Theory]
    [InlineData("03-10", "01:00 03:00 04:00", 5)]
    [InlineData("03-10", "01:00 02:00 04:00", 5)]
    [InlineData("11-03", "01:00 01:00 02:00", 4)]
    [InlineData("11-03", "01:00 02:00 02:00", 4)]
    public void Both_ways_of_labelling_ends_cross_a_clock_change(string day, string ends, int firstUtcHour)
    {
        var series = Read(
                "period end,load\n" + string.Concat(ends.Split(' ').Select((end, i) => $"2024-{day} {end},{i + 1}\n"))
            )
            .Only<HourlySeries>();

        Assert.Equal(firstUtcHour, series.Start.InUtc().Hour);
        Assert.Equal([1.0, 2, 3], series.Load);
    }

    [Fact]
    public void Energy_is_summed_and_a_short_hour_flagged()
    {
        var text = Rows("time,load", "{0:s},{2}", 15)
            .Replace($"2024-01-16T02:15:00,{Load(26)}\n", "", StringComparison.Ordinal);

        var outcome = Read(text, new() { TimeZone = Zone, Energy = true });

        Assert.Equal(4 * Load(3), outcome.Only<HourlySeries>().Load[3], 9);
        Assert.Equal(
            Start + Duration.FromHours(26),
            outcome.Findings.Single(found => found.Finding.Code == "INCOMPLETE_HOUR").Finding.Start
        );
    }

    [Theory]
    [InlineData("Temp (F)", 41, 5)]
    [InlineData("temperature", 86, 30)]
    [InlineData("t2m", 293.15, 20)]
    [InlineData("temperature", 41, 41)]
    public void Temperature_comes_out_in_Celsius(string header, double written, double celsius) =>
        Assert.Equal(
            celsius,
            Read(Rows($"time,load,{header}", $"{{0:s}},{{2}},{written}")).Only<HourlySeries>().Inputs[
                InputNames.Temperature
            ][0],
            9
        );

    [Fact]
    public void Changing_offsets_need_a_zone_only_to_forecast()
    {
        const string Text = "time,load\n2024-03-10T01:00-05:00,5\n2024-03-10T03:00-04:00,6\n";

        Assert.Equal(Zone, Read(Text, new()).Only<HourlySeries>().Info.Zone.Id);
        Assert.Equal(
            "TIME_ZONE_NEEDED",
            Assert.Throws<ForecastingException>(() => Read(Text, new() { Resolution = Resolution.Hour })).Reason
        );
    }

    [Fact]
    public void Weather_on_another_clock_is_joined_by_time_and_reaches_past_the_load()
    {
        var weather =
            "time,temp,wind\n"
            + string.Concat(Enumerable.Range(0, 33).Select(i => $"{Midnight.AddHours(5 + (3 * i)):s},{i * 0.75},2\n"));
        var options = new ReadOptions
        {
            TimeZone = Zone,
            WeatherClock = "UTC",
            Columns =
            {
                new ColumnRole { Role = "input", Name = "wind" },
            },
        };

        var series = Read(Plain, options, (FileRole.Weather, weather)).Only<HourlySeries>();

        Assert.Equal((72, 97), (series.LoadCount, series.Count));
        Assert.Equal(Enumerable.Range(0, 97).Select(hour => hour * 0.25), series.Inputs[InputNames.Temperature]);
        Assert.Equal(2, series.Inputs["wind"][96]);
    }

    [Fact]
    public void Issued_weather_keeps_its_issue_times_and_is_not_taken_as_actual()
    {
        const string Weather =
            "issued,time,temperature\n2024-01-15T05:00Z,2024-01-16T05:00Z,1\n"
            + "2024-01-15T05:00Z,2024-01-16T06:00Z,2\n2024-01-15T17:00Z,2024-01-16T05:00Z,3\n";

        var series = Read(Plain, null, (FileRole.Weather, Weather)).Only<HourlySeries>();

        Assert.Empty(series.Inputs);
        Assert.Equal(
            [(0, 24, 1.0), (0, 25, 2.0), (12, 24, 3.0)],
            series.IssuedWeather.Select(value =>
                (series.IndexOf(value.Issued), series.IndexOf(value.Start), value.Value)
            )
        );
    }

    [Fact]
    public void An_incumbent_comes_from_a_column_or_a_file()
    {
        var inColumn = Read(
            "year,load,ours\n2001,5,\n2002,6,7\n",
            new()
            {
                Columns =
                {
                    new ColumnRole { Role = "incumbent", Name = "ours" },
                },
            }
        );
        var inFile = Read(
            "year,load\n2001,5\n2002,6\n",
            null,
            (FileRole.Incumbent, "year,actual,forecast\n2002,6,7\n2003,,8\n")
        );

        Assert.All([inColumn, inFile], outcome =>
            Assert.Equal([double.NaN, 7], outcome.Only<AnnualSeries>().Inputs[InputNames.Incumbent])
        );
    }

    [Fact]
    public void Holidays_and_abnormal_periods_are_local()
    {
        var options = new ReadOptions { TimeZone = Zone, AbnormalPeriods = { "2024-01-15T02:00/2024-01-16" } };

        var info = Read(Plain, options, (FileRole.Holidays, "Name;Date\nFounding Day;16.01.2024\n"))
            .Only<HourlySeries>()
            .Info;

        Assert.Equal([new(new(2024, 1, 16), "Founding Day")], info.Calendar.Holidays);
        Assert.Equal([new Interval(Start + Duration.FromHours(2), Start + Duration.FromHours(48))], info.Abnormal);
    }

    [Fact]
    public void Screening_can_be_left_to_the_trainer()
    {
        var text = Plain.Replace($",{Load(50)}\n", ",0\n", StringComparison.Ordinal);

        Assert.True(double.IsNaN(Read(text).Only<HourlySeries>().Load[50]));
        Assert.Equal(0, Read(text, new() { TimeZone = Zone, DeferScreening = true }).Only<HourlySeries>().Load[50]);
    }

    [Fact]
    public void A_winter_is_labelled_by_its_first_year_and_counts_only_when_covered()
    {
        var first = new DateTime(2020, 1, 1);
        var text =
            "time,load\n"
            + string.Concat(Enumerable.Range(0, 24 * 1096).Select(hour => $"{first.AddHours(hour):s},{hour + 1}\n"));
        ReadOutcome Years(YearDefinition year) => Read(text, new() { Resolution = Resolution.Year, Year = year });

        var winters = Years(new() { SeasonFirstMonth = 11, SeasonLastMonth = 3 });

        // The load is the number of hours gone by, so a period's peak is its last hour.
        Assert.Equal((new DateTime(2021, 4, 1) - first).TotalHours, winters.Only<AnnualSeries>()[2020]);
        Assert.Equal(2021, winters.Only<AnnualSeries>().LastYear);
        Assert.Equal(Instant.FromUtc(2021, 3, 31, 23, 0), winters.Series[0].PeakTimes[2020]);
        Assert.Equal(8784 * 8785 / 2, Years(new() { Measure = Measure.Energy }).Only<AnnualSeries>()[2020]);
        Assert.Contains("INCOMPLETE_YEAR", winters.Codes());
    }
}
