using OxyPlot.Axes;

namespace Forecasting.Cli.Reports;

/// <summary>A time axis whose ticks lie where their labels begin. The library's steps of months and years drift, so that 2003 can stand at that year's end.</summary>
internal sealed class CalendarAxis : DateTimeAxis
{
    private readonly double _days;
    private readonly int _months;

    /// <param name="daysPerTick">The least distance between ticks.</param>
    public CalendarAxis(double daysPerTick) =>
        (StringFormat, _days, _months) = daysPerTick switch
        {
            <= 0.5 => ("ddd HH:mm", daysPerTick <= 0.25 ? 0.25 : 0.5, 0),
            <= 25 => (daysPerTick <= 3 ? "ddd d MMM" : "d MMM", Math.Ceiling(daysPerTick), 0),
            <= 200 => ("MMM yyyy", 0, (int)Math.Ceiling(daysPerTick / 30.5)),
            _ => ("yyyy", 0, 12 * (int)Math.Ceiling(daysPerTick / 365.25)),
        };

    public override void GetTickValues(
        out IList<double> majorLabelValues,
        out IList<double> majorTickValues,
        out IList<double> minorTickValues
    )
    {
        var first = ConvertToDateTime(ClipMinimum);
        var ticks = Enumerable
            .InfiniteSequence(0, 1)
            .Select(tick =>
                _months > 0
                    ? ToDouble(new DateTime(first.Year, 1, 1).AddMonths(tick * _months))
                    : Math.Floor(ClipMinimum) + (tick * _days)
            );
        majorLabelValues = majorTickValues = [
            .. ticks.SkipWhile(tick => tick < ClipMinimum).TakeWhile(tick => tick <= ClipMaximum),
        ];
        minorTickValues = [];
    }
}
