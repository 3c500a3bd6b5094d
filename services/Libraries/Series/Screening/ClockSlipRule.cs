using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using static Forecasting.Series.Screening.LoadRules;

namespace Forecasting.Series.Screening;

/// <summary>Finds the days from which the whole daily shape lies an hour earlier or later on the local clock.</summary>
internal static class ClockSlipRule
{
    private const int Days = 14;

    /// <summary>The most hours by which habits, rather than clocks, move the daily shape.</summary>
    private const int LongestMove = 6;

    /// <summary>
    /// The share of the mismatch between two fortnights that may remain once one is moved by an hour.
    /// </summary>
    private const double Remainder = 0.3;

    /// <summary>The first hour of each such day, and whether the shape moved later.</summary>
    public static IEnumerable<(int Hour, bool IsLater)> Find(HourlySeries series)
    {
        var days = series.Count / Day;
        var sums = CumulativeSteps(series, days);
        (int Day, double Gain, bool IsLater)? best = null;
        for (var day = Days; day <= days - Days; day++)
        {
            var earlier = Mismatch(sums, day, -1);
            var same = Mismatch(sums, day, 0);
            var later = Mismatch(sums, day, 1);
            var moved = Math.Min(earlier, later);
            if (moved < Remainder * same && same - moved > (best?.Gain ?? 1e-4))
            {
                best = (day, same - moved, later < earlier);
            }

            if (best is { } found && (day == found.Day + Days || day == days - Days))
            {
                if (!IsOtherChangeOfShape(series, sums, found.Day))
                {
                    yield return (found.Day * Day, found.IsLater);
                }

                best = null;
            }
        }
    }

    /// <summary>
    /// Whether a season begins or ends nearby, or the shape there moves by more than a clock does. A fortnight in which
    /// some days lie three hours later looks like one in which all lie an hour later.
    /// </summary>
    private static bool IsOtherChangeOfShape(HourlySeries series, double[] sums, int day)
    {
        var seasons = new CalendarSeasons(series.Info.Calendar, new(series.Info.Calendar));
        var date = series.Info.Zone.DateOf(series.TimeAt(day * Day));
        var nearby = Enumerable.Range(-Days, 2 * Days).ToList();
        var inSeason = nearby.Count(offset =>
            seasons.On(date.PlusDays(offset)) is not (null or CalendarSeasons.BridgeDay)
        );
        if (inSeason is > 0 and < 2 * Days)
        {
            return true;
        }

        var lastDay = (series.Count / Day) - Days;
        return nearby.Select(offset => day + offset).Where(near => near >= Days && near <= lastDay).Any(MovesFurther);

        bool MovesFurther(int near)
        {
            var best = Enumerable
                .Range(-LongestMove, (2 * LongestMove) + 1)
                .MinBy(shift => Mismatch(sums, near, shift));
            return Math.Abs(best) > 1 && Mismatch(sums, near, best) < Remainder * Mismatch(sums, near, 0);
        }
    }

    /// <summary>
    /// For each day and local hour, the sum so far of the steps into that hour, as shares of their day's mean load.
    /// </summary>
    private static double[] CumulativeSteps(HourlySeries series, int days)
    {
        var sums = new double[(days + 1) * Day];
        for (var day = 0; day < days; day++)
        {
            var today = sums.AsSpan((day + 1) * Day, Day);
            sums.AsSpan(day * Day, Day).CopyTo(today);
            var level = 0.0;
            foreach (var value in series.Load.AsSpan(day * Day, Day))
            {
                level += Math.Abs(value) / Day;
            }

            var firstHour = series.TimeAt(day * Day).InZone(series.Info.Zone).Hour;
            for (var hour = Math.Max(1, day * Day); level > 0 && hour < (day + 1) * Day; hour++)
            {
                var step = (series.Load[hour] - series.Load[hour - 1]) / level;
                today[(firstHour + hour) % Day] += double.IsFinite(step) ? step : 0;
            }
        }

        return sums;
    }

    private static double Mismatch(double[] sums, int day, int shift)
    {
        var squares = 0.0;
        for (var hour = 0; hour < Day; hour++)
        {
            var moved = (hour + shift + Day) % Day;
            var before = sums[(day * Day) + hour] - sums[((day - Days) * Day) + hour];
            var after = sums[((day + Days) * Day) + moved] - sums[(day * Day) + moved];
            squares += (after - before) * (after - before);
        }

        return squares / (Days * Days);
    }
}
