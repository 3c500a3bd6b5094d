using Forecasting.Diagnostics.Times;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Diagnostics.Tracks;

/// <summary>Mends the hour in which a file with 24 rows on every day adds up the two that the clocks repeat.</summary>
internal static class DoubledHours
{
    private static readonly Duration s_hour = Duration.FromHours(1);

    /// <summary>Halves each such hour between the two. The series' arrays are changed in place.</summary>
    public static void ShareOut(HourlySeries series, DateTimeZone clock, List<Finding> findings)
    {
        var days = new List<string>();
        var end = series.TimeAt(series.Count);
        foreach (var before in clock.GetZoneIntervals(series.Start, end).Where(interval => interval.HasEnd))
        {
            var goesBack = before.WallOffset > clock.GetUtcOffset(before.End);
            var first = series.IndexOf(before.End - s_hour);
            if (goesBack && TryShare(series, first, series.Step.Floor(s_hour)))
            {
                days.Add(clock.DateOf(before.End).Iso());
            }
        }

        if (days.Count > 0)
        {
            var message =
                $"The hour that the clocks repeated ({string.Join(", ", days)}) stands once, with about twice the "
                + "load of its neighbours. It was shared equally between the two hours.";
            findings.Add(Finding.Warning(Codes.DoubledHourShared, message));
        }
    }

    private static bool TryShare(HourlySeries series, int first, int steps)
    {
        var load = series.Load;
        var second = first + steps;
        if (first < 1 || second + steps >= load.Length || load[second..(second + steps)].Any(double.IsFinite))
        {
            return false;
        }

        if (!FillerHours.IsDoubled(load[first..second].Average(), load[first - 1], load[second + steps]))
        {
            return false;
        }

        for (var step = first; step < second; step++)
        {
            load[step] /= 2;
            foreach (var values in series.Inputs.Values.Append(load))
            {
                values[step + steps] = values[step];
            }
        }

        return true;
    }
}
