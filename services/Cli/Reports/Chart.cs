using NodaTime;
using OxyPlot.Axes;

namespace Forecasting.Cli.Reports;

/// <summary>How a trace is drawn.</summary>
internal enum Mark
{
    Line,
    Dashes,
    Dots,
    Stems,

    /// <summary>A column between two points, one above the other.</summary>
    Bar,

    /// <summary>The area between the points and <see cref="Trace.Upper"/>.</summary>
    Band,
}

/// <summary>What a chart's horizontal values are.</summary>
internal enum Scale
{
    Number,
    Whole,

    /// <summary>From 1, for Monday.</summary>
    Weekday,

    /// <summary>From 1, for January.</summary>
    Month,

    /// <summary>Local times, from <see cref="Chart.At(Instant, DateTimeZone)"/>.</summary>
    Time,
}

/// <summary>One named set of points. A NaN breaks a line.</summary>
internal sealed record Trace(string Name, Mark Mark, string Color, IEnumerable<(double X, double Y)> Points)
{
    public IEnumerable<(double X, double Y)> Upper { get; init; } = [];

    /// <summary>A point for each item.</summary>
    public static Trace Of<T>(
        string name,
        Mark mark,
        string color,
        IEnumerable<T> items,
        Func<T, (double, double)> pointOf
    ) => new(name, mark, color, items.Select(pointOf));
}

/// <summary>A chart, apart from how it is drawn. Later traces lie on top.</summary>
/// <param name="Title">What is shown, with its unit.</param>
/// <param name="XTitle">The horizontal axis' name. It is never a user's text, which only the template escapes.</param>
/// <param name="Scale">What the horizontal values are.</param>
/// <param name="Traces">What is drawn.</param>
internal sealed record Chart(string Title, string XTitle, Scale Scale, IReadOnlyList<Trace> Traces)
{
    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    public const string Blue = "#0072b2";
    public const string Red = "#d55e00";
    public const string Green = "#009e73";
    public const string Ink = "#24292f";
    public const string Grey = "#8c959f";

    private static readonly string[] s_colors = [Blue, Red, Green, "#cc79a7", "#e69f00", "#56b4e9", Ink, Grey];

    /// <summary>Whether it takes the page's whole width.</summary>
    public bool Wide { get; init; }

    /// <summary>How to read it.</summary>
    public string Note { get; init; } = "";

    public static Chart OverTime(string title, IReadOnlyList<Trace> traces) => new(title, "", Scale.Time, traces);

    public static Chart OverYears(string title, IReadOnlyList<Trace> traces) => new(title, "", Scale.Whole, traces);

    public static string ColorOf(int index) => s_colors[index % s_colors.Length];

    public static double At(Instant time, DateTimeZone zone) => At(time.InZone(zone).ToDateTimeUnspecified());

    public static double At(DateTime local) => DateTimeAxis.ToDouble(local);

    public Chart Widened() => this with { Wide = true };

    public Chart Noted(string note) => this with { Note = note };
}
