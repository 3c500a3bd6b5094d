using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using MathNet.Numerics.Statistics;
using NodaTime;

namespace Forecasting.Models.Hourly;

/// <summary>
/// The newest ordinary load at each step of the week. It stands in for hours that say nothing of the days to come.
/// </summary>
/// <param name="info">The series.</param>
/// <param name="load">One value for each step of a week on the local clock, or NaN.</param>
internal sealed class OrdinaryWeek(SeriesInfo info, double[] load)
{
    /// <summary>After a longer abnormal period, the weeks before it are of another season.</summary>
    private static readonly Duration s_longPeriod = Duration.FromDays(28);

    /// <summary>A change of season moves the load by less than this factor.</summary>
    private const double SeasonalFactor = 4.0 / 3;

    private readonly WorkCalendar _calendar = new(info.Calendar);

    public OrdinaryWeek(SeriesInfo info)
        : this(info, [.. Enumerable.Repeat(double.NaN, info.Step.PerWeek)]) { }

    public double[] Load => load;

    /// <summary>The median size of its load other than zero, or NaN.</summary>
    public double Size => SizeOf(load);

    public static double SizeOf(ReadOnlySpan<double> values) =>
        values.ToArray().Select(Math.Abs).Where(size => size > 0).Median();

    /// <summary>A history in which each abnormal period that is over holds the ordinary load from before it.</summary>
    public static HourlySeries WithoutEndedPeriods(HourlySeries history)
    {
        if (history.Info.Abnormal.Count == 0)
        {
            return history;
        }

        double[] replaced = [.. history.Load];
        var week = new OrdinaryWeek(history.Info);
        var seen = 0;
        foreach (var period in history.Info.Abnormal.OrderBy(period => period.Start))
        {
            for (; seen < Math.Min(history.IndexOf(period.Start), history.Count); seen++)
            {
                week.Remember(history.TimeAt(seen), history.Load[seen]);
            }

            week.ReplaceIfOver(period, replaced, history.Start);
        }

        return history with
        {
            Load = replaced,
        };
    }

    /// <summary>Takes in a screened hour, unless it is a gap, abnormal or a holiday's.</summary>
    public void Remember(Instant start, double value)
    {
        if (double.IsFinite(value) && !info.IsAbnormal(start) && _calendar.HolidayOn(info.Zone.DateOf(start)) is null)
        {
            load[Place(start)] = value;
        }
    }

    /// <summary>Gives its load to the gaps among some hours.</summary>
    public void FillGaps(Span<double> hours, Instant start)
    {
        for (var t = 0; t < hours.Length; t++)
        {
            if (double.IsNaN(hours[t]))
            {
                hours[t] = load[Place(info.Step.After(start, t))];
            }
        }
    }

    /// <summary>
    /// Gives its load to an abnormal period that has ended by the last of some hours. One that is still going on does
    /// say what the next days will be, and is left.
    /// </summary>
    public void ReplaceIfOver(Interval period, Span<double> hours, Instant start)
    {
        var from = Math.Max(0, info.Step.Between(start, period.Start));
        var to = info.Step.Ceiling(period.End - start);
        if (to <= 0 || to > hours.Length)
        {
            return;
        }

        var ratio = SizeOf(hours[from..to]) / Size;
        var isLongAndMild = period.Duration > s_longPeriod && ratio is > 1 / SeasonalFactor and < SeasonalFactor;
        if (isLongAndMild)
        {
            return;
        }

        for (var t = from; t < to; t++)
        {
            var ordinary = load[Place(info.Step.After(start, t))];
            hours[t] = double.IsFinite(ordinary) ? ordinary : hours[t];
        }
    }

    private int Place(Instant start)
    {
        var clock = start + Duration.FromSeconds(info.Zone.GetUtcOffset(start).Seconds);
        var step = info.Step.Between(NodaConstants.UnixEpoch, clock);
        return ((step % load.Length) + load.Length) % load.Length;
    }
}
