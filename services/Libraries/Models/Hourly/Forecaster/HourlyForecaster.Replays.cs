using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

// The bands learn from forecasts made again at each midnight, not from those that were asked for, and from no hour that is still to come.
public sealed partial class HourlyForecaster
{
    private const int HourReplays = 4;

    /// <summary>A week is replayed every eight days, so that its origin moves through the weekdays.</summary>
    private const int WeekCycleDays = 8;

    /// <summary>Replays the day just ended, and the week when it is due. The model must not have learnt from that day yet.</summary>
    /// <remarks>Each is judged with the scales of its origin. Later ones have widened for its own misses, and would flatter it.</remarks>
    private void Recalibrate(IHourlySource source, int day)
    {
        var scales = new BandScales([.. _scales.Logs]);
        Replay(source, LeadRange.Day, _state, scales, back: 24, 0..24, weight: 1);
        for (var k = 0; k < HourReplays; k++)
        {
            Replay(
                source,
                LeadRange.Hour,
                _state,
                scales,
                back: 1 + (int)(((uint)day + (k * 24 / HourReplays)) % 23),
                0..1,
                weight: 1.0 / HourReplays
            );
        }

        if (
            day % WeekCycleDays == 0
            && (_recent.End - _weekStart) / 3600 is > 48 and <= RecentHours.ReplayedHours and var back
        )
        {
            Replay(source, LeadRange.Week, _weekState, _weekScales, (int)back, 48..(int)back, weight: 1);
        }
    }

    private void Replay(
        IHourlySource source,
        LeadRange reach,
        double[] state,
        BandScales scales,
        int back,
        Range judged,
        double weight
    )
    {
        var (offset, count) = judged.GetOffsetAndLength(back);
        if (
            End - Duration.FromHours(back) < Model.TrainedUntil
            || Predict(source, state, back, offset + count, _recent.End - (back * 3600L), findings: null)
                is not { IsFallback: false } outlook
        )
        {
            return;
        }

        var actual = _recent.Load[^back..];
        var (own, whole) = (0.0, 0.0);
        for (var h = offset; h < offset + count; h++)
        {
            if (!double.IsNaN(actual[h]))
            {
                own +=
                    outlook.Doubts[h].Source == WeatherSource.Normal ? 0 : outlook.Own(h, scales).ExcessMiss(actual[h]);
                whole += outlook.Doubts[h].IsReplayable ? outlook.Issued(h, scales).ExcessMiss(actual[h]) : 0;
            }
        }

        _scales.Learn(reach, whole: false, weight * own / count);
        _scales.Learn(reach, whole: true, weight * whole / count);
    }
}
