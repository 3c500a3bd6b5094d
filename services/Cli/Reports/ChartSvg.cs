using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Forecasting.Cli.Reports;

/// <summary>Draws a chart as SVG that can stand inside a page and scale with it.</summary>
internal static partial class ChartSvg
{
    /// <summary>
    /// A digit's width in the widest font that a browser is likely to stand in. The library measures a narrow one.
    /// </summary>
    private const double DigitWidth = 8.4;

    /// <summary>The room that a date's label needs along the axis.</summary>
    private const double DateLabelWidth = 90;

    /// <summary>Up to this many points, each gets a marker. It covers a month of days.</summary>
    private const int MostMarkedPoints = 31;

    /// <summary>Past this many points, markers overlap and are drawn translucent.</summary>
    private const int MostOpaquePoints = 60;

    /// <summary>Past this many points, a line is drawn thin.</summary>
    private const int MostThickPoints = 300;

    private static readonly OxyColor s_grid = OxyColor.Parse("#e4e8ec");
    private static readonly OxyColor s_grey = OxyColor.Parse(Chart.Grey);

    public static string Of(Chart chart, int width, int height)
    {
        var points = chart
            .Traces.SelectMany(trace => trace.Points.Concat(trace.Upper))
            .Where(point => double.IsFinite(point.Y))
            .ToList();
        var model = new PlotModel
        {
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 13,
            TextColor = OxyColor.Parse("#57606a"),
            PlotAreaBorderThickness = new(0),
            Padding = new(6, 10, chart.Scale == Scale.Time ? 36 : 22, 6),
            Axes =
            {
                Horizontal(chart, points.Max(point => point.X) - points.Min(point => point.X), width),
                Vertical(chart, points.Max(point => Math.Abs(point.Y))),
            },
        };
        foreach (var trace in chart.Traces)
        {
            model.Series.Add(Drawn(trace));
        }

        // A first drawing finds the vertical axis' labels, for which the second leaves room.
        var labels = Export().Descendants().Where(element => element.Attribute("text-anchor")?.Value == "end");
        var labelWidth = DigitWidth * labels.Select(label => label.Value.Length).DefaultIfEmpty().Max();
        var leftMargin = Math.Max(chart.Scale == Scale.Time ? DateLabelWidth / 3 : 0, labelWidth);
        model.PlotMargins = new(leftMargin, double.NaN, double.NaN, double.NaN);

        // Every export numbers its clip paths from 1, so in one page they would clip each other. The axes hold every
        // point anyway.
        var svg = Export();
        svg.Descendants().Where(element => element.Name.LocalName is "defs" or "clipPath").Remove();
        svg.Descendants().Attributes("clip-path").Remove();
        foreach (var path in svg.Descendants().Attributes("points"))
        {
            path.Value = FineDigits().Replace(path.Value, "");
        }

        svg.ReplaceAttributes(new XAttribute("viewBox", $"0 0 {width} {height}"));
        return svg.ToString(SaveOptions.DisableFormatting);

        XElement Export() => XElement.Parse(SvgExporter.ExportToString(model, width, height, isDocument: false));
    }

    private static Axis Horizontal(Chart chart, double span, int width)
    {
        var names = CultureInfo.InvariantCulture.DateTimeFormat;
        Axis axis = chart.Scale switch
        {
            Scale.Time => new CalendarAxis(daysPerTick: span / ((width / DateLabelWidth) - 1)),
            Scale.Weekday => Named([.. names.AbbreviatedDayNames[1..], names.AbbreviatedDayNames[0]]),
            Scale.Month => Named(names.AbbreviatedMonthNames),
            _ => new LinearAxis { StringFormat = "0.##", MinimumMajorStep = chart.Scale == Scale.Whole ? 1 : 0 },
        };
        axis.Position = AxisPosition.Bottom;
        axis.Title = chart.XTitle.Length > 0 ? chart.XTitle : null;
        axis.AxislineStyle = LineStyle.Solid;
        axis.AxislineColor = s_grey;
        axis.TicklineColor = s_grey;
        axis.MinorTickSize = 0;
        axis.MinimumPadding = 0.02;
        axis.MaximumPadding = 0.02;
        axis.MinimumRange = chart.Scale == Scale.Time ? 0.1 : 2;
        return axis;
    }

    private static LinearAxis Named(string[] names) =>
        new()
        {
            MajorStep = 1,
            MinorStep = 1,
            LabelFormatter = value => names.ElementAtOrDefault((int)Math.Round(value) - 1) ?? "",
        };

    private static LinearAxis Vertical(Chart chart, double largest) =>
        new()
        {
            Position = AxisPosition.Left,
            TickStyle = TickStyle.None,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = s_grid,
            IntervalLength = 40,
            MinimumPadding = chart.Traces.Any(trace => trace.Mark == Mark.Stems) ? 0.02 : 0.06,
            MaximumPadding = 0.06,
            LabelFormatter = value =>
                largest is >= 1e13 or (> 0 and < 1e-3)
                    ? $"{value:0.###e0}"
                    : $"{Math.Round(value, 6) + 0.0:#,0.######}",
        };

    private static LineSeries Drawn(Trace trace) =>
        trace.Mark switch
        {
            Mark.Band => Band(trace),
            Mark.Stems => Stems(trace),
            Mark.Bar => Bar(trace),
            _ => Line(trace),
        };

    private static AreaSeries Band(Trace trace)
    {
        var band = new AreaSeries
        {
            Fill = OxyColor.FromAColor(50, OxyColor.Parse(trace.Color)),
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
        };
        band.Points.AddRange(Points(trace.Points));
        band.Points2.AddRange(Points(trace.Upper));
        return band;
    }

    private static AreaSeries Bar(Trace trace)
    {
        const double HalfWidth = 0.3;
        var ends = Points(trace.Points);
        var bar = new AreaSeries
        {
            Fill = OxyColor.Parse(trace.Color),
            Color = OxyColor.Parse(trace.Color),
            StrokeThickness = 1,
        };
        bar.Points.AddRange([new(ends[0].X - HalfWidth, ends[0].Y), new(ends[0].X + HalfWidth, ends[0].Y)]);
        bar.Points2.AddRange([new(ends[1].X - HalfWidth, ends[1].Y), new(ends[1].X + HalfWidth, ends[1].Y)]);
        return bar;
    }

    private static LineSeries Stems(Trace trace)
    {
        var tips = Points(trace.Points);
        var stems = new LineSeries
        {
            Color = OxyColor.Parse(trace.Color),
            StrokeThickness = Math.Clamp(220.0 / Math.Max(1, tips.Count), 1, 9),
            MinimumSegmentLength = 0,
        };
        foreach (var tip in tips)
        {
            stems.Points.AddRange([new(tip.X, 0), tip, DataPoint.Undefined]);
        }

        return stems;
    }

    private static LineSeries Line(Trace trace)
    {
        var color = OxyColor.Parse(trace.Color);
        var points = Points(trace.Points);
        var areFew = points.Count <= MostMarkedPoints;
        var hasMarkers = trace.Mark == Mark.Dots || (trace.Mark == Mark.Line && areFew);
        var line = new LineSeries
        {
            Color = color,
            StrokeThickness = points.Count > MostThickPoints || trace.Mark == Mark.Dashes ? 1.2 : 2,
            LineStyle = trace.Mark switch
            {
                Mark.Dots => LineStyle.None,
                Mark.Dashes => LineStyle.Dash,
                _ => LineStyle.Solid,
            },
            MarkerType = hasMarkers ? MarkerType.Circle : MarkerType.None,
            MarkerSize = trace.Mark == Mark.Dots && areFew ? 4 : 2.5,
            MarkerFill = points.Count > MostOpaquePoints ? OxyColor.FromAColor(130, color) : color,
        };
        line.Points.AddRange(points);
        return line;
    }

    private static List<DataPoint> Points(IEnumerable<(double X, double Y)> points) =>
        [.. points.Select(point => new DataPoint(point.X, point.Y))];

    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex FineDigits();
}
