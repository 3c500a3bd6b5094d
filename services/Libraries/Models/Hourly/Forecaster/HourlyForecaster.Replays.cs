using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Forecaster;

// The bands learn from forecasts made again at each midnight, not from those that were asked for, and from no hour
// that is still to come.
public sealed partial class HourlyForecaster
{
    /// <summary>The forecasts of one hour ahead that are replayed each day, spread evenly over it.</summary>
    private const int HourReplays = 4;

    /// <summary>A week is replayed every eight days, so that its origin moves through the weekdays.</summary>
    private const int WeekCycleDays = 8;

    /// <summary>The first two days of a week's replay are left to the day's scale.</summary>
    private const int FirstWeekLead = 2 * HoursPerDay;

    /// <summary>
    /// Replays the day just ended, and the week when it is due. The model must not have learnt from that day yet.
    /// </summary>
    /// <remarks>
    /// Each is judged with the scales of its origin. Later ones have widened for its own misses, and would flatter it.
    /// </remarks>
    private void Recalibrate(IHourlySource source, int day)
    {
        var dayStart = new Snapshot(End, _state, _scales.Copy());
        Replay(source, LeadRange.Day, dayStart, back: HoursPerDay, 0..HoursPerDay, weight: 1);
        for (var k = 0; k < HourReplays; k++)
        {
            // The origins move on by an hour each day, so that every clock hour after midnight has its turn.
            var turn = (uint)day + (k * HoursPerDay / HourReplays);
            var back = 1 + (int)(turn % (HoursPerDay - 1));
            Replay(source, LeadRange.Hour, dayStart, back, 0..1, weight: 1.0 / HourReplays);
        }

        var weekHours = _info.Step.Between(_weekStart.Time, End);
        if (day % WeekCycleDays == 0 && weekHours is > FirstWeekLead and <= RecentHours.ReplayedHours)
        {
            Replay(source, LeadRange.Week, _weekStart, weekHours, FirstWeekLead..weekHours, weight: 1);
        }
    }

    /// <summary>
    /// Forecasts again from <paramref name="back"/> hours ago, and moves a range's scales by the misses among the
    /// <paramref name="judged"/> hours.
    /// </summary>
    private void Replay(IHourlySource source, LeadRange range, Snapshot then, int back, Range judged, double weight)
    {
        var origin = _info.Step.After(End, -back);
        if (origin < Model.TrainedUntil)
        {
            return;
        }

        var (first, count) = judged.GetOffsetAndLength(back);
        using var prediction = _predictor.Predict(source, then.State, new(back, first + count, origin));
        if (prediction is not { IsFallback: false })
        {
            return;
        }

        var actual = _recent.Load[^back..];
        var ownMisses = 0.0;
        var wholeMisses = 0.0;
        for (var hour = first; hour < first + count; hour++)
        {
            if (double.IsNaN(actual[hour]))
            {
                continue;
            }

            if (prediction.Weather[hour].Source != WeatherSource.Normal)
            {
                ownMisses += prediction.OwnBand(hour, then.Scales).ExcessMiss(actual[hour]);
            }

            if (prediction.Weather[hour].IsReplayable)
            {
                wholeMisses += prediction.IssuedBand(hour, then.Scales).ExcessMiss(actual[hour]);
            }
        }

        _scales.Learn(range, whole: false, weight * ownMisses / count);
        _scales.Learn(range, whole: true, weight * wholeMisses / count);
    }
}
