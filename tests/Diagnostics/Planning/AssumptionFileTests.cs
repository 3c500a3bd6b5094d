using System.Text;
using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Diagnostics.Tests.Planning;

public sealed class AssumptionFileTests
{
    private const string Load = "year,peak_mw\n2020,50\n2021,51\n2022,53\n";

    [Theory]
    [InlineData(
        "Known loads, June 2025\n\nNAME;Kind;Date;Size "
            + "(MW);Probability\n\nmill;flat;31.07.2028;1.250,5;60%\n;;;;\nSource: the planners\n"
    )]
    [InlineData("probability (%)\tsize_mw\tdate\ttype\tname\n60\t1,250.5\t7/31/2028\tflat\tmill\n")]
    [InlineData("\uFEFFname,kind,date,size,probability\r\n mill ,flat,31 Jul 2028,\"1,250.50\",0.6\r\n")]
    public void Additions_read_alike_however_they_are_saved(string text)
    {
        var clean = Read(FileRole.Additions, "name,kind,date,size,probability\nmill,flat,2028-07-31,1250.5,0.6\n");

        Assert.Equal(1250.5, clean.Assumptions.Additions.Single().Size);
        Assert.Equal(clean.Assumptions, Read(FileRole.Additions, text).Assumptions);
    }

    [Theory]
    [InlineData("GDP outlook\nYear;gdp;Scenario\n;bn $;\n2022;100,5;\n2023/24;103;high\n")]
    [InlineData("date,gdp,scenario\n2022-12-31,100.5\n2023-12-31,103,high\n2024-12-31,n/a,high\n")]
    public void Drivers_read_alike_however_they_are_saved(string text)
    {
        DriverValue[] expected =
        [
            new()
            {
                Name = "gdp",
                Year = 2022,
                Value = 100.5,
            },
            new()
            {
                Name = "gdp",
                Year = 2023,
                Value = 103,
                Scenario = "high",
            },
        ];

        Assert.Equal(expected, Read(FileRole.Drivers, text).Assumptions.Drivers);
    }

    [Fact]
    public void Drivers_may_have_a_column_for_each_year()
    {
        var drivers = Read(
            FileRole.Drivers,
            "driver,2020,2021,2022,2023,2024\ngdp,100,102,104,106,108\npopulation,7,7.1,7.2,7.3,7.4\n"
        );

        Assert.Equal(10, drivers.Assumptions.Drivers.Count);
        Assert.Contains(
            new()
            {
                Name = "population",
                Year = 2023,
                Value = 7.3,
            },
            drivers.Assumptions.Drivers
        );
    }

    [Theory]
    [InlineData(FileRole.Additions, "name,kind,date,size,probabilty\na,flat,2028,5,1\n", "Did you mean 'probability'?")]
    [InlineData(
        FileRole.Additions,
        "name,kind,date,size,probability\na,flat,2028,5,60\n",
        "row 2: '60' in column 'probability'"
    )]
    [InlineData(FileRole.Additions, "name,kind,date,size\na,flat,soon,5\n", "row 2: 'soon'")]
    [InlineData(FileRole.Additions, "name,kind,date,size\na,flat,2028,\n", "row 2 has no size")]
    [InlineData(FileRole.Additions, "name,kind,date,size\na,flat,03/04/2028,5\n", "day or the month first")]
    [InlineData(FileRole.Additions, "name,kind,date,size\na,flat,2028,1,500\n", "more cells than the header")]
    [InlineData(FileRole.Additions, "name,kind,date,size_kw\na,flat,2028,500\n", "in kW, and the load is in MW")]
    [InlineData(FileRole.Drivers, "year,gdp,scenaro\n2022,100,high\n", "Did you mean 'scenario'?")]
    [InlineData(FileRole.Drivers, "year,gdp\n2022,2.5%\n", "not a level")]
    [InlineData(FileRole.Drivers, "gdp,population\n100,7\n", "no column 'year'")]
    [InlineData(FileRole.Ratings, "series,rating\na,5\nA,6\n", "row 3")]
    [InlineData(FileRole.Ratings, "series,rating\n", "no rows")]
    [InlineData(FileRole.Shapes, "name,month,hour,share\npump,13,5,1\n", "a month from 1 to 12")]
    public void A_file_that_cannot_be_meant_is_refused_with_its_cause(FileRole role, string text, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<ForecastingException>(() => Read(role, text)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Ratings_may_name_their_series_by_what_they_are()
    {
        var read = Read(FileRole.Ratings, "Substation,Rating (MVA)\nnorth,40\nsouth,\n");

        Assert.Equal([new NamedValue { Name = "north", Value = 40 }], read.Assumptions.Ratings);
        Assert.Contains(read.Findings, found => found.Finding.Code == Codes.UnitRelabelled);
    }

    [Fact]
    public void A_shapes_hours_may_count_from_one_and_those_left_out_are_reported()
    {
        var read = Read(FileRole.Shapes, "name,month,hour,share\npump,Jul,1,0.5\npump,all,24,1\n");

        Assert.Equal([(7, 0), (0, 23)], read.Assumptions.Shapes.Select(cell => (cell.Month, cell.Hour)));
        Assert.Contains(read.Findings, found =>
            found.Finding.Message.Contains("275 of the 288", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_driver_beside_the_load_has_its_future_in_the_rows_without_load()
    {
        var options = new ReadOptions
        {
            Columns =
            {
                new ColumnRole { Role = "driver", Name = "GDP" },
            },
        };

        var read = Read(options, (FileRole.Load, "year,load,gdp\n2020,50,100\n2021,51,102\n2022,53,103\n2023,,105\n"));

        Assert.Equal(3, read.Series.Single().Series.LoadCount);
        Assert.Empty(read.Series.Single().Series.Inputs);
        Assert.Equal([100.0, 102, 103, 105], read.Assumptions.Drivers.Select(driver => driver.Value));
    }

    [Fact]
    public void Weather_from_before_the_load_is_kept_on_request()
    {
        var read = Read(
            new()
            {
                KeepAllWeather = true,
                TimeZone = "UTC",
                NoScreen = true,
            },
            (FileRole.Load, "time,load\n2024-01-01 00:00,5\n2024-01-01 01:00,6\n"),
            (
                FileRole.Weather,
                "time,temperature\n2023-12-31 22:00,1\n2023-12-31 23:00,2\n2024-01-01 00:00,3\n2024-01-01 01:00,4\n"
            )
        );

        var series = read.Series.Single().Series;
        Assert.Equal([double.NaN, double.NaN, 5, 6], series.Load);
        Assert.Equal([1.0, 2, 3, 4], series.Inputs[InputNames.Temperature]);
    }

    private static ReadOutcome Read(FileRole role, string text) =>
        Read(new ReadOptions(), (FileRole.Load, Load), (role, text));

    private static ReadOutcome Read(ReadOptions options, params (FileRole Role, string Text)[] files) =>
        Reader.Read(
            files.Select(file => SourceFile.Of($"{file.Role}.csv", file.Role, Encoding.UTF8.GetBytes(file.Text))),
            options,
            Limits.Default,
            TestContext.Current.CancellationToken
        );
}
