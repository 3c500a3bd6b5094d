using System.IO.Compression;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using static Forecasting.Diagnostics.Tests.Intake.Files;

namespace Forecasting.Diagnostics.Tests.Intake;

/// <summary>The workbooks are written here as XML, since no library writes these variants.</summary>
public sealed class WorkbookTests
{
    private const string Ordinary = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    [Theory]
    [InlineData(false, 45_306, 0)]
    [InlineData(true, 43_844, 0)]
    [InlineData(true, 43_844, 1)]
    public void Dates_and_times_in_separate_columns_are_read_in_both_date_systems(
        bool is1904,
        int firstDay,
        int firstHour
    )
    {
        var rows = Enumerable
            .Range(0, 72)
            .Select(hour =>
                Number(firstDay + (hour / 24), style: 1)
                + Number(((hour % 24) + firstHour) / 24.0, style: 2)
                + Number(Load(hour))
            );

        AssertThreeDays(Read(Workbook(["date", "time", "load"], rows, is1904)).Only<HourlySeries>());
    }

    [Fact]
    public void A_stored_number_is_taken_as_it_is_whatever_the_decimal_mark()
    {
        var workbook = Workbook(["year", "load"], [Number(2001) + Number(3.005), Number(2002) + Number(2.5)]);

        Assert.Equal(
            [3.005, 2.5],
            Read(workbook, new() { DecimalMark = V1.DecimalMark.Comma }).Only<AnnualSeries>().Load
        );
    }

    [Theory]
    [InlineData("<c><f>1+1</f></c>")]
    [InlineData("<c><f>1+1</f><v></v></c>")]
    public void Formulas_without_values_are_named_as_the_cause(string formula)
    {
        var none = Workbook(["year", "load"], [Number(2001) + formula, Number(2002) + formula]);
        var some = Workbook(["year", "load"], [Number(2001) + Number(5), Number(2002) + formula]);

        Assert.Equal("FORMULAS_NOT_CALCULATED", Assert.Throws<ForecastingException>(() => Read(none)).Reason);
        Assert.Contains("FORMULAS_NOT_CALCULATED", Read(some).Codes());
    }

    [Fact]
    public void Strict_open_xml_is_named_as_the_cause()
    {
        var workbook = Workbook(
            ["year", "load"],
            [Number(2001) + Number(5)],
            space: "http://purl.oclc.org/ooxml/spreadsheetml/main"
        );

        Assert.Contains("Strict Open XML", Assert.Throws<ForecastingException>(() => Read(workbook)).Message);
    }

    private static string Number(double value, int style = 0) => $"<c s='{style}'><v>{value}</v></c>";

    private static byte[] Workbook(
        string[] header,
        IEnumerable<string> rows,
        bool is1904 = false,
        string space = Ordinary
    )
    {
        var names = string.Concat(header.Select(name => $"<c t='inlineStr'><is><t>{name}</t></is></c>"));
        var data = string.Concat(rows.Prepend(names).Select(cells => $"<row>{cells}</row>"));
        var parts = new Dictionary<string, string>
        {
            ["xl/worksheets/sheet1.xml"] = $"<worksheet xmlns='{space}'><sheetData>{data}</sheetData></worksheet>",
            ["xl/workbook.xml"] = $"""
                <workbook xmlns='{space}' xmlns:r='{Relationships}'><workbookPr date1904='{(is1904 ? 1 : 0)}'/>
                <sheets><sheet name='data' sheetId='1' r:id='a'/></sheets></workbook>
                """,
            ["xl/styles.xml"] = $"""
                <styleSheet xmlns='{space}'>
                <cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='20'/></cellXfs></styleSheet>
                """,
            ["xl/_rels/workbook.xml.rels"] = $"""
                <Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>
                <Relationship Id='a' Type='{Relationships}/worksheet' Target='worksheets/sheet1.xml'/>
                <Relationship Id='b' Type='{Relationships}/styles' Target='styles.xml'/></Relationships>
                """,
        };
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, xml) in parts)
            {
                using var writer = new StreamWriter(archive.CreateEntry(name).Open());
                writer.Write(xml);
            }
        }

        return bytes.ToArray();
    }
}
