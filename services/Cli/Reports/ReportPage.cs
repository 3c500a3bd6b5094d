using System.Text.Encodings.Web;
using System.Text.Unicode;
using Fluid;
using Forecasting.Cli.Output;

namespace Forecasting.Cli.Reports;

/// <summary>Fills <c>report.liquid</c>, which escapes everything but the charts.</summary>
internal static class ReportPage
{
    private const int MostRows = 400;

    /// <summary>On a screen, a longer table scrolls in a box of its own.</summary>
    private const int MostRowsInFull = 30;

    private const int HalfWidth = 450;
    private const int FullWidth = 930;

    public static void Write(Report report, TextWriter writer)
    {
        using var source = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.liquid")!);
        var sections = report
            .Sections.Select(section => new
            {
                section.Heading,
                Blocks = section.Blocks.Select(Laid).OfType<object>().ToList(),
            })
            .Where(section => section.Blocks.Count > 0);
        var context = new TemplateContext(
            new
            {
                report.Title,
                Lead = report.Lead.ToList(),
                Sections = sections.ToList(),
            },
            new TemplateOptions { MemberAccessStrategy = new UnsafeMemberAccessStrategy() }
        );
        writer.Write(
            new FluidParser().Parse(source.ReadToEnd()).Render(context, HtmlEncoder.Create(UnicodeRanges.All))
        );
    }

    private static object? Laid(object block) =>
        block switch
        {
            Chart chart => Laid(
                chart with
                {
                    Traces = [.. chart.Traces.Where(trace => trace.Points.Any(point => double.IsFinite(point.Y)))],
                }
            ),
            Table table => Laid(table),
            _ => block is string { Length: > 0 } text ? new { Kind = "text", Text = text } : null,
        };

    // A wide chart is drawn a second time for phones, where its labels would otherwise shrink past reading.
    private static object? Laid(Chart chart) =>
        chart.Traces.Count == 0
            ? null
            : new
            {
                Kind = "chart",
                chart.Title,
                chart.Note,
                Legend = chart
                    .Traces.Select(trace => new
                    {
                        trace.Name,
                        trace.Color,
                        Mark = Words.Of(trace.Mark),
                    })
                    .ToList(),
                Narrow = ChartSvg.Of(chart, HalfWidth, 260),
                Wide = chart.Wide ? ChartSvg.Of(chart, FullWidth, 340) : null,
            };

    private static object? Laid(Table table)
    {
        var rows = table.Rows.ToList();
        var kinds = table
            .Columns.Select(
                (_, index) =>
                    rows.Any(row => row[index] is string { Length: > 40 }) ? "prose"
                    : rows.Any(row => row[index] is string) ? "word"
                    : "number"
            )
            .ToList();
        return rows.Count == 0
            ? null
            : new
            {
                Kind = "table",
                table.Title,
                table.Note,
                IsLong = rows.Count > MostRowsInFull,
                Columns = Cells(table.Columns),
                Rows = rows.Take(MostRows).Select(Cells).ToList(),
                More = Math.Max(0, rows.Count - MostRows),
            };

        object Cells(IEnumerable<object?> row) =>
            row.Zip(kinds, (cell, kind) => new { Kind = kind, Text = Table.Shown(cell) }).ToList();
    }
}
