using System.IO.Compression;
using System.Text;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Testing;
using Forecasting.V1;
using NodaTime;
using static Forecasting.Diagnostics.Tests.Intake.Files;

namespace Forecasting.Diagnostics.Tests.Intake;

public sealed class LayoutTests
{
    [Theory]
    [InlineData("REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE", "NSW1,{1:yyyy/MM/dd HH:mm:ss},{2},55.2,TRADE", 30)]
    [InlineData("SETTLEMENT_DATE,SETTLEMENT_PERIOD,DEMAND,EMBEDDED_WIND_GENERATION", "{0:dd-MMM-yyyy},{3},{2},7", 30)]
    [InlineData(
        "\"Time Stamp\",\"Time Zone\",\"Name\",\"PTID\",\"Load\"",
        "\"{0:MM/dd/yyyy HH:mm:ss}\",EST,A,61757,{2}\n\"{0:MM/dd/yyyy HH:mm:ss}\",EST,B,61752,1",
        5
    )]
    [InlineData(
        "datetime_beginning_utc,datetime_beginning_ept,mkt_region,load_area,mw",
        "{4:M/d/yyyy h:mm:ss tt},{0:M/d/yyyy h:mm:ss tt},MID,A,{2}\n"
            + "{4:M/d/yyyy h:mm:ss tt},{0:M/d/yyyy h:mm:ss tt},MID,B,1",
        60
    )]
    [InlineData(
        "Data Date,Hour Number,Local Time at End of Hour,Demand Forecast (MW),Demand (MW),Net Generation (MW)",
        "{0:MM/dd/yyyy},{3},{1:MM/dd/yyyy h:mm:ss tt},\"5,000\",\"{2:N1}\",4",
        60
    )]
    [InlineData("INTERVALSTARTTIME_GMT,LOAD_TYPE,TAC_AREA_NAME,POS,MW", "{4:s}-00:00,0,A,3.8,{2}", 60)]
    [InlineData("time,load_zone,mw", "{0:s},7,{2}\n{0:s},8,1", 60)]
    [InlineData("Datetime,PJME_MW", "{0:yyyy-MM-dd HH:mm:ss},{2}", 60)]
    [InlineData("period,respondent,type,value", "{0:yyyy-MM-dd'T'HH},ABC,D,{2}", 60)]
    [InlineData(
        "Datum von;Datum bis;Netzlast [MW];Residuallast [MW]",
        "{0:dd.MM.yyyy HH:mm};{1:dd.MM.yyyy HH:mm};{2};1",
        15
    )]
    [InlineData(
        "Périmètre\tDate\tHeures\tConsommation\tPrévision J-1",
        "France\t{0:yyyy-MM-dd}\t{0:HH:mm}\t{2}\t500",
        15
    )]
    [InlineData("Year,Month,Day,Hour,Load,T", "{0:yyyy},{0:%M},{0:%d},{3},{2},5", 60)]
    [InlineData("time,load", "{0:yyyyMMddHH},{2}", 60)]
    [InlineData("time,load", "{4:yyyyMMdd'T'HHmmss}Z,{2}", 60)]
    [InlineData("time;load", "{4:ddd, dd MMM yyyy HH:mm:ss} GMT;{2}", 60)]
    [InlineData("time,load", "\"{0:dddd, MMMM d, yyyy h:mm tt}\",{2}", 60)]
    [InlineData("time,load", "{0:HH:mm dd/MM/yy},{2}", 60)]
    [InlineData("time,load", "{0:yyyy-MM-dd HH:mm}-{1:HH:mm},{2}", 60)]
    [InlineData("time,load", "{4:yyyy-MM-dd'T'HH:mm}Z/{1:yyyy-MM-dd'T'HH:mm}-05:00,{2}", 60)]
    [InlineData(",ds,y", "{3},{0:s},{2}", 60)]
    [InlineData("", "{0:s},{2}", 60)]
    [InlineData("Date,Hours,Consumption", "{0:dd-MM-yyyy},{0:HH} - {1:HH},{2}", 60)]
    [InlineData("Date,Time,Load", "{0:dd-MM-yyyy},{0:HH:mm}-{1:HH:mm},{2}", 60)]
    [InlineData("Date,Time,Load", "{0:yyyyMMdd},{0:HHmm},{2}", 30)]
    [InlineData("date,time,load", "{0:yyyyMMdd},{3}00,{2}", 60)]
    [InlineData("date,time,load", "{0:MM/dd/yyyy},{1:HH:mm},{2}", 60)]
    [InlineData("date,time,load", "{0:MM/dd/yyyy},{1:HH:mm},{2}", 15)]
    [InlineData("date,hour,load", "{0:yyyy-MM-dd},{1:%H},{2}", 60)]
    [InlineData(
        "Account,12345\nFrom,2024-01-15,3\n\nTYPE,DATE,START TIME,END TIME,USAGE,COST",
        "Electric,{0:yyyy-MM-dd},{0:HH:mm},{1:HH:mm},{2},$0.05",
        15
    )]
    [InlineData("2024/1/18 5:40 UPDATE\n\nDATE,TIME,実績(万kW)", "{0:yyyy/M/d},{0:H:mm},{2}", 60)]
    [InlineData(
        "MTU (CET/CEST),Area,Actual Total Load (MW),Day-ahead Total Load Forecast (MW)",
        "{0:dd/MM/yyyy HH:mm:ss} - {1:dd/MM/yyyy HH:mm:ss},BZN|DE,{2},1",
        60
    )]
    [InlineData("OperDay,HourEnding,TOTAL,DSTFlag", "{0:MM/dd/yyyy},{3:00}:00,{2},N", 60)]
    [InlineData("time,load,temp\n,MW,°F", "{0:s},{2},32", 60)]
    [InlineData("timestamp load", "{0:yyyy-MM-dd HH:mm} {2}", 60)]
    public void The_same_three_days_are_read_from_every_layout(string header, string row, int minutes) =>
        AssertThreeDays(Read(Rows(header, row, minutes)).Series[0].Series);

    [Theory]
    [InlineData(1_705_294_800, 3600)]
    [InlineData(1_705_294_800_000, 3_600_000)]
    [InlineData(45_306, 1 / 24.0)]
    public void Unix_time_and_spreadsheet_dates_are_times(double first, double hour) =>
        AssertThreeDays(
            Read(
                    "time,kw\n"
                        + string.Concat(
                            Enumerable.Range(0, 72).Select(i => $"{first + (i * hour):0.######},{Load(i)}\n")
                        )
                )
                .Only<HourlySeries>()
        );

    [Fact]
    public void A_dash_in_the_row_of_units_is_no_part_of_a_name() =>
        Assert.Equal("peak", Read("year,peak\n-,-\n2001,5\n2002,6\n").Only<AnnualSeries>().Info.Id);

    [Fact]
    public void A_Persian_date_is_converted() =>
        Assert.Equal(
            new LocalDate(2021, 7, 22),
            Read("تاریخ,بار\n1400/04/31,5\n1400/05/01,6\n", new() { DateCalendar = DateCalendar.Persian })
                .Only<DailySeries>()
                .FirstDate
        );

    [Fact]
    public void Daily_peaks_may_come_with_the_hour_of_the_peak() =>
        Assert.Equal(
            [5.0, 6, 7],
            Read("Date,Peak MW,Hour\n2024-01-15,5,17\n2024-01-16,6,18\n2024-01-17,7,17\n").Only<DailySeries>().Load
        );

    [Fact]
    public void Years_may_run_across()
    {
        var series = Read("Country,Code,2001,2002,2003,2004\nA,a,1,2,3,4\nB,b,5,6,..,8\n")
            .Series.Select(read => (AnnualSeries)read.Series)
            .ToList();

        Assert.Equal(["A", "B"], series.Select(one => one.Info.Id));
        Assert.Equal([5, 6, double.NaN, 8], series[1].Load);
    }

    [Fact]
    public void A_workbook_is_read_from_the_sheet_that_holds_the_table()
    {
        var series = Read(Case("hours.xlsx")).Only<HourlySeries>();

        Assert.Equal((Start, "MW"), (series.Start, series.Info.Unit));
        Assert.Equal(Enumerable.Range(0, 72).Select(hour => 1 + (hour / 8.0)), series.Load);
    }

    [Fact]
    public void Of_two_sheets_with_data_one_must_be_picked()
    {
        Assert.Contains(
            "`sheet=",
            Assert.Throws<ForecastingException>(() => Read(Case("years.xls"))).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(
            [200.0, 202, 204, 206, 208],
            Read(Case("years.xls"), new() { Sheet = "south" }).Only<AnnualSeries>().Load
        );
    }

    [Fact]
    public void Gzipped_UTF16_is_read_and_refused_when_cut_short()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(Encoding.Unicode.GetBytes(Rows("\uFEFFtime\tload", "{0:s}\t{2}")));
        }

        AssertThreeDays(Read(packed.ToArray()).Only<HourlySeries>());
        Assert.Equal("DAMAGED_FILE", Assert.Throws<ForecastingException>(() => Read(packed.ToArray()[..^40])).Reason);
    }

    private static byte[] Case(string name) =>
        File.ReadAllBytes(Repository.File($"tests/Diagnostics/Intake/Cases/{name}"));
}
