using Forecasting.Series.Data;
using Forecasting.V1;
using static Forecasting.Diagnostics.Tests.Intake.Files;

namespace Forecasting.Diagnostics.Tests.Intake;

/// <summary>Which column is what, and what a file says of its unit.</summary>
public sealed class ColumnTests
{
    [Theory]
    [InlineData("time,Thermal,load", "{0:s},20{3:00},{2}")]
    [InlineData("time,Year ago,load", "{0:s},20{3:00},{2}")]
    [InlineData("Hydro,date,hour,load", "19{3:00},{0:yyyy-MM-dd},{3},{2}")]
    public void Megawatts_near_2000_are_not_years(string header, string row) =>
        AssertThreeDays(Read(Rows(header, row)).Only<HourlySeries>());

    [Fact]
    public void A_date_beside_its_year_is_that_of_the_peak() =>
        Assert.Equal(
            [5.0, 6, 7],
            Read("year,when,peak\n2001,2001-07-03,5\n2002,2003-01-09,6\n2003,2003-08-01,7\n").Only<AnnualSeries>().Load
        );

    [Theory]
    [InlineData("id,region,meter_id", true)]
    [InlineData("id,region,meter_id", false)]
    [InlineData("row_id,country,zone", true)]
    public void The_most_specific_name_is_the_series_and_the_guess_is_a_finding(string header, bool isInterleaved)
    {
        var keys = from meter in Enumerable.Range(7, 2) from hour in Enumerable.Range(0, 700) select (meter, hour);
        var ordered = isInterleaved ? keys.OrderBy(key => key.hour) : keys;
        var rows = ordered.Select(
            (key, row) => $"{row + 500},North,{key.meter},{Midnight.AddHours(key.hour):s},{Load(key.hour)}"
        );

        var outcome = Read(Lines($"{header},time,load", rows));

        Assert.Equal(["7", "8"], outcome.Series.Select(read => read.Series.Info.Id));
        Assert.Contains($"the series from '{header.Split(',')[2]}'", outcome.Message("COLUMNS_ASSUMED"));
    }

    [Fact]
    public void A_star_makes_a_series_of_each_column_of_load()
    {
        var text = Rows(
            "time,Substation A,Dry Creek,Substation 3,temperature,quality flag,note",
            "{0:s},{2},2000,{2},{3},0,ok"
        );

        var outcome = Read(text, WithColumn("load", "*"));

        Assert.Equal(["Substation A", "Dry Creek", "Substation 3"], outcome.Series.Select(read => read.Series.Info.Id));
        AssertThreeDays(outcome.Series[2].Series);
        Assert.Equal(24, outcome.Series[0].Series.Inputs[InputNames.Temperature][^1]);
    }

    [Theory]
    [InlineData("time,value,uom", ",KWH", "kWh", 4)]
    [InlineData("time,value,uom", ",kW", "kW", 1)]
    [InlineData("Interval data in kilowatt-hours\ntime,value", "", "kWh", 4)]
    [InlineData("Units:,MWh\ntime,value", "", "MWh", 4)]
    [InlineData("Usage 2024 (Wh)\nContract,50 kW\ntime,value", "", "Wh", 4)]
    [InlineData("Tariff in $/kWh\ntime,value", "", "", 1)]
    public void The_unit_may_have_its_own_column_or_stand_in_the_title(
        string header,
        string cell,
        string unit,
        int factor
    )
    {
        var series = Read(Rows(header, "{0:s},{2}" + cell, minutes: 15)).Only<HourlySeries>();

        Assert.Equal(unit, series.Info.Unit);
        Assert.Equal(factor * Load(5), series.Load[5], 9);
    }

    [Fact]
    public void A_unit_of_temperature_may_stand_in_the_title() =>
        Assert.Equal(
            5,
            Read(Rows("Weather in degrees Fahrenheit\ntime,load,temp", "{0:s},{2},41")).Only<HourlySeries>().Inputs[
                InputNames.Temperature
            ][0]
        );

    [Fact]
    public void A_unit_that_changes_within_a_series_is_refused_with_its_row() =>
        Assert.Contains("row 4", Refusal("year,load,unit\n2001,5,GWh\n2002,6,GWh\n2003,7000,MWh\n").Message);

    [Fact]
    public void A_unit_that_contradicts_the_file_is_warned_of() =>
        Assert.Contains("UNIT_RELABELLED", Read("year,peak MW\n2001,5\n2002,6\n", new() { Unit = "kW" }).Codes());

    [Fact]
    public void An_input_that_years_do_not_use_is_warned_of() =>
        Assert.Contains(
            "'gdp'",
            Read("year,load,gdp\n2001,5,1.5\n2002,6,1.7\n", WithColumn("input", "gdp")).Message("INPUT_UNUSED")
        );

    [Fact]
    public void An_input_that_holidays_do_not_use_is_warned_of()
    {
        var options = WithColumn("input", "wind");
        options.Resolution = Resolution.Day;

        var outcome = Read(Rows("time,load,temperature,wind", "{0:s},{2},{3},{3}"), options);

        Assert.Contains("'wind'", outcome.Message("INPUT_UNUSED"));
    }

    [Fact]
    public void An_option_that_does_not_apply_is_warned_of() =>
        Assert.Contains("`sheet`", Read("year,load\n2001,5\n2002,6\n", new() { Sheet = "2" }).Message("OPTION_UNUSED"));
}
