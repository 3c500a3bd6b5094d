using Forecasting.Series.Calendars;
using MathNet.Numerics.Statistics;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Auto.Adjustments;

/// <summary>
/// What each of a calendar's seasons does to each clock hour, measured against ordinary days on both sides of it.
/// </summary>
internal static class SeasonEffects
{
    private const int FewestDays = 3;

    /// <summary>Ordinary days are looked for this many weeks away, which reaches across Ramadan.</summary>
    private const int FurthestWeeks = 6;
    private const int DaysEachSide = 2;

    /// <summary>An effect within this many standard errors of none is taken for weather.</summary>
    private const double LeastScore = 3;

    /// <summary>
    /// A season that moves no hour by this share is left to the experts, which know days off and Ramadan too.
    /// </summary>
    private const double SmallestEffect = 0.05;

    /// <summary>
    /// A bridge day is one day, and has a feature of its own, which copes until the whole day moves by this share.
    /// </summary>
    private const double SmallestBridgeEffect = 0.08;

    /// <summary>The effects that a history shows. They are ratios, so only days of positive load count.</summary>
    public static List<SavedSeasonEffect> Fit(HourlyWindow history)
    {
        var seasons = new CalendarSeasons(history.Info.Calendar, history.Calendar);
        var days = LogLoadByDay(history);
        var names = days.Keys.ToDictionary(day => day, day => seasons.On(LocalDays.FromDayNumber(day)));
        var effects = new List<SavedSeasonEffect>();
        foreach (var season in days.Keys.Where(day => names[day] is not null).GroupBy(day => names[day]!))
        {
            var ratios = season
                .Select(day => (Day: day, Logs: LogRatios(day)))
                .Where(day => day.Logs.Length > 0)
                .ToList();
            var factors = ratios.Count >= FewestDays ? FactorsOf(ratios) : [];
            if (IsWorthRemoving(season.Key, factors))
            {
                effects.Add(new() { Name = season.Key, Factors = { factors } });
            }
        }

        return effects;

        // A day's load over that of the same weekday before and after its season, or nothing where there is none.
        double[] LogRatios(int day)
        {
            var sides = new[] { Ordinary(day, -1), Ordinary(day, 1) }.Where(side => side.Count > 0).ToList();
            return sides.Count == 0
                ? []
                :
                [
                    .. days[day]
                        .Select((log, hour) => log - sides.Average(side => side.Average(other => days[other][hour]))),
                ];
        }

        List<int> Ordinary(int day, int direction)
        {
            var sameWeekday = Enumerable
                .Range(1, FurthestWeeks)
                .Select(weeks => day + (direction * weeks * DaysPerWeek));
            return [.. sameWeekday.Where(other => days.ContainsKey(other) && names[other] is null).Take(DaysEachSide)];
        }
    }

    /// <summary>Each hour's factor, or none where no day of the window is in a season that has an effect.</summary>
    public static double[] Factors(HourlyWindow window, IReadOnlyList<SavedSeasonEffect> effects)
    {
        if (effects.Count == 0)
        {
            return [];
        }

        var seasons = new CalendarSeasons(window.Info.Calendar, window.Calendar);
        double[]? factors = null;
        SavedSeasonEffect? today = null;
        for (var t = 0; t < window.Count; t++)
        {
            if (t == 0 || window.Day(t) != window.Day(t - 1))
            {
                var name = seasons.On(window.Date(t));
                today = effects.FirstOrDefault(effect => effect.Name == name);
            }

            if (today is not null)
            {
                factors ??= [.. Enumerable.Repeat(1.0, window.Count)];
                factors[t] = today.Factors[window.Hour(t)];
            }
        }

        return factors ?? [];
    }

    public static void Remove(HourlyWindow window, double[] factors)
    {
        for (var t = 0; t < factors.Length; t++)
        {
            window.Load[t] /= factors[t];
        }
    }

    private static bool IsWorthRemoving(string season, double[] factors) =>
        season == CalendarSeasons.BridgeDay
            ? Math.Abs(factors.DefaultIfEmpty(1).Average() - 1) >= SmallestBridgeEffect
            : factors.Any(factor => Math.Abs(factor - 1) >= SmallestEffect);

    /// <summary>
    /// The logarithm of each clock hour's load, for each whole day that is neither a holiday nor abnormal.
    /// </summary>
    private static Dictionary<int, double[]> LogLoadByDay(HourlyWindow history)
    {
        var load = history.Load.ToArray();
        var days = new Dictionary<int, double[]>();
        foreach (var hours in Enumerable.Range(0, load.Length).Where(t => load[t] > 0).GroupBy(history.Day))
        {
            var date = LocalDays.FromDayNumber(hours.Key);
            if (
                hours.Count() == HoursPerDay
                && history.Calendar.HolidayOn(date) is null
                && !history.Info.IsAbnormal(date)
            )
            {
                days.Add(hours.Key, [.. hours.Select(t => Math.Log(load[t]))]);
            }
        }

        return days;
    }

    /// <summary>
    /// The level and the shape are shrunk apart, since weather hides the level far more than the shape.
    /// </summary>
    private static double[] FactorsOf(List<(int Day, double[] Logs)> ratios)
    {
        // Days of one week share their weather, so they count as one.
        var weeks = ratios
            .GroupBy(day => day.Day / DaysPerWeek)
            .Select(week => week.Average(day => day.Logs.Average()));
        var level = Shrunk([.. weeks]);
        return [.. Enumerable.Range(0, HoursPerDay).Select(hour => Math.Exp(level + Shape(hour)))];

        double Shape(int hour) => Shrunk([.. ratios.Select(day => day.Logs[hour] - day.Logs.Average())]);
    }

    /// <summary>A mean, drawn toward zero by the non-negative garrote of Breiman (1995).</summary>
    private static double Shrunk(double[] samples)
    {
        var (mean, variance) = samples.MeanVariance();
        var threshold = LeastScore * LeastScore * variance / samples.Length;
        return samples.Length >= FewestDays && mean * mean > threshold ? mean - (threshold / mean) : 0;
    }
}
