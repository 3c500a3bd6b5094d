using System.Text;
using ExcelDataReader;
using Forecasting.Cli.Output;
using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Commands;

public sealed class OutputFileTests : IDisposable
{
    private const string Annual = "annual examples/kuwait-annual-peak.csv --method drift";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_workbook_holds_the_numbers_of_the_csv()
    {
        var csv = (await Run.LineAsync(Annual)).Succeeded();

        (await Run.LineAsync(Annual, "--output", _folder["k.XLSX"], "--fail-on", "warning")).Succeeded();

        var rows = Sheets(File.OpenRead(_folder["k.XLSX"]))["result"];
        Assert.Equal(["series", "year", "forecast", "p10", "p50", "p90"], rows[0].Take(6));
        Assert.Equal(csv.Numbers("year"), rows.Skip(1).Select(row => (double)row[1]!));
        Assert.Equal(csv.Numbers("p90"), rows.Skip(1).Select(row => (double)row[5]!));
    }

    [Fact]
    public async Task In_a_workbook_text_stays_text_and_each_table_has_its_sheet()
    {
        var names = Table.OneRow(["a", "b", "c", "d", "e"], "=1+1", "007", null, "<b>&\u0001", 0.1);
        var stream = new MemoryStream();

        await WorkbookWriter.WriteAsync([new("names", names), new("more", Table.OneRow(["n"], 7))], stream);

        stream.Position = 0;
        var sheets = Sheets(stream);
        Assert.Equal(["=1+1", "007", null, "<b>&", 0.1], sheets["names"][1]);
        Assert.Equal([7.0], sheets["more"][1]);
    }

    [Fact]
    public void In_csv_text_stays_text()
    {
        using var text = new StringWriter();

        CsvWriter.Write(Table.OneRow(["a", "b", "c", "d"], "=1+1", "x;=1", "say \"a,b\"", -5.0), text);

        Assert.Equal("a,b,c,d\n'=1+1,x;'=1,\"say \"\"a,b\"\"\",-5\n", text.ToString());
    }

    [Theory]
    [InlineData("--report", "k.pdf", true)]
    [InlineData("--report", "k.html", false)]
    [InlineData("--output", "k.json", true)]
    [InlineData("--output", "k.xls", true)]
    [InlineData("--output", "k", false)]
    [InlineData("--format json --output", "k.json", false)]
    [InlineData("--format csv --output", "k.xlsx", true)]
    public async Task A_name_that_promises_another_format_is_warned_of(string flags, string name, bool warns)
    {
        var run = (await Run.LineAsync($"{Annual} {flags}", _folder[name])).Succeeded();

        Assert.Equal(warns, run.Errors.Contains($"warning: {_folder[name]} is written as", StringComparison.Ordinal));
        Assert.True(File.Exists(_folder[name]));
    }

    private static Dictionary<string, List<object?[]>> Sheets(Stream stream)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var reader = ExcelReaderFactory.CreateOpenXmlReader(stream);
        var sheets = new Dictionary<string, List<object?[]>>();
        do
        {
            sheets[reader.Name] = [];
            while (reader.Read())
            {
                sheets[reader.Name].Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)]);
            }
        } while (reader.NextResult());
        return sheets;
    }
}
