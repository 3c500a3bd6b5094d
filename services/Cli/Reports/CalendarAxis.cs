using OxyPlot.Axes;

namespace Forecasting.Cli.Reports;

/// <summary>
/// A time axis whose ticks lie where their labels begin. The library's steps of months and years drift, so that 2003
/// can stand at that year's end.
/// </summary>
internal sealed class CalendarAxis : DateTimeAxis
{
    private const double DaysPerMonth = 30.5;
    private const double DaysPerYear = 365.25;

    /// <summary>The distance between ticks, in days or, where it is longer than a few weeks, in months.</summary>
    private readonly double _days;
    private readonly int _months;

    /// <param name="daysPerTick">The least distance between ticks.</param>
    public CalendarAxis(double daysPerTick)
    {
        switch (daysPerTick)
        {
            case <= 0.5:
                StringFormat = "ddd HH:mm";
                _days = daysPerTick <= 0.25 ? 0.25 : 0.5;
                break;
            case <= 25:
                StringFormat = daysPerTick <= 3 ? "ddd d MMM" : "d MMM";
                _days = Math.Ceiling(daysPerTick);
                break;
            case <= 200:
                StringFormat = "MMM yyyy";
                _months = (int)Math.Ceiling(daysPerTick / DaysPerMonth);
                break;
            default:
                StringFormat = "yyyy";
                _months = 12 * (int)Math.Ceiling(daysPerTick / DaysPerYear);
                break;
        }
    }

    public override void GetTickValues(
        out IList<double> majorLabelValues,
        out IList<double> majorTickValues,
        out IList<double> minorTickValues
    )
    {
        var ticks = Enumerable.InfiniteSequence(0, 1).Select(Tick);
        majorTickValues = [.. ticks.SkipWhile(tick => tick < ClipMinimum).TakeWhile(tick => tick <= ClipMaximum)];
        majorLabelValues = majorTickValues;
        minorTickValues = [];
    }

    private double Tick(int index)
    {
        if (_months == 0)
        {
            return Math.Floor(ClipMinimum) + (index * _days);
        }

        var newYear = new DateTime(ConvertToDateTime(ClipMinimum).Year, 1, 1);
        return ToDouble(newYear.AddMonths(index * _months));
    }
}
