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

    /// <summary>A column with a longer text wraps.</summary>
    private const int LongestWord = 40;

    private const int HalfWidth = 450;
    private const int HalfHeight = 260;
    private const int FullWidth = 930;
    private const int FullHeight = 340;

    public static void Write(Report report, TextWriter writer)
    {
        using var source = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.liquid")!);
        var template = new FluidParser().Parse(source.ReadToEnd());
        var sections = report
            .Sections.Select(section => new
            {
                section.Heading,
                Blocks = section.Blocks.Select(BlockModel).OfType<object>().ToList(),
            })
            .Where(section => section.Blocks.Count > 0);
        var model = new
        {
            report.Title,
            Lead = report.Lead.ToList(),
            Sections = sections.ToList(),
        };
        var options = new TemplateOptions { MemberAccessStrategy = new UnsafeMemberAccessStrategy() };
        writer.Write(template.Render(new TemplateContext(model, options), HtmlEncoder.Create(UnicodeRanges.All)));
    }

    /// <summary>A block as the template reads it, or null for an empty one.</summary>
    private static object? BlockModel(object block) =>
        block switch
        {
            Chart chart => ChartModel(chart with { Traces = [.. chart.Traces.Where(HasPoints)] }),
            Table table => TableModel(table),
            string { Length: > 0 } text => new { Kind = "text", Text = text },
            Link link => new
            {
                Kind = "link",
                link.Text,
                link.Address,
            },
            _ => null,
        };

    private static bool HasPoints(Trace trace) => trace.Points.Any(point => double.IsFinite(point.Y));

    private static object? ChartModel(Chart chart)
    {
        if (chart.Traces.Count == 0)
        {
            return null;
        }

        // A wide chart is drawn a second time for phones, where its labels would otherwise shrink past reading.
        var legend = chart.Traces.Select(trace => new
        {
            trace.Name,
            trace.Color,
            Mark = Words.Of(trace.Mark),
        });
        return new
        {
            Kind = "chart",
            chart.Title,
            chart.Note,
            Legend = legend.ToList(),
            Narrow = ChartSvg.Of(chart, HalfWidth, HalfHeight),
            Wide = chart.Wide ? ChartSvg.Of(chart, FullWidth, FullHeight) : null,
        };
    }

    private static object? TableModel(Table table)
    {
        var rows = table.Rows.ToList();
        if (rows.Count == 0)
        {
            return null;
        }

        var kinds = table.Columns.Select((_, column) => KindOf(rows.Select(row => row[column]))).ToList();
        return new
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

    /// <summary>The CSS class of a column.</summary>
    private static string KindOf(IEnumerable<object?> cells) =>
        cells.OfType<string>().Max(text => (int?)text.Length) switch
        {
            null => "number",
            > LongestWord => "prose",
            _ => "word",
        };
}
