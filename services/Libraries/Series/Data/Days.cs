using Forecasting.Series.Calendars;
using NodaTime;

namespace Forecasting.Series.Data;

/// <summary>Turns hours into local days.</summary>
public static class Days
{
    /// <summary>Each local day's peak and mean temperature. A day with a missing hour has none, since the peak may have been then.</summary>
    public static DailySeries ToDays(this HourlySeries hours)
    {
        var zone = hours.Info.Zone;
        var first = zone.DateOf(hours.Start);
        var count = hours.Count == 0 ? 0 : Period.DaysBetween(first, zone.DateOf(hours.TimeAt(hours.Count - 1))) + 1;
        var bounds = Enumerable
            .Range(0, count + 1)
            .Select(day => (int)Math.Ceiling((zone.StartOf(first.PlusDays(day)) - hours.Start).TotalHours))
            .ToArray();
        var incumbent = hours
            .Inputs.Where(input => input.Key == InputNames.Incumbent)
            .ToDictionary(input => input.Key, input => PerDay(input.Value, Enumerable.Max));
        return new(
            hours.Info,
            first,
            PerDay(hours.Load, Enumerable.Max),
            PerDay(hours.Inputs.GetValueOrDefault(InputNames.Temperature, []), Enumerable.Average)
        )
        {
            Inputs = incumbent,
        };

        double[] PerDay(double[] column, Func<double[], double> summary) =>
            [
                .. bounds.Zip(bounds.Skip(1), (from, to) =>
                    from >= 0
                    && from < to
                    && to <= column.Length
                    && column[from..to] is var day
                    && day.All(double.IsFinite)
                        ? summary(day)
                        : double.NaN
                ),
            ];
    }

    /// <summary>The end of the last hour or day whose load is known.</summary>
    public static Instant EndOfLoad(this LoadSeries series) =>
        series switch
        {
            HourlySeries hours => hours.LoadEnd,
            DailySeries days => days.Info.Zone.StartOf(days.DateAt(days.LoadCount)),
            _ => throw new ArgumentException("Years have no instants.", nameof(series)),
        };

    /// <summary>The series as it stood at a time: the load of hours or days that end later is hidden, and the weather stays.</summary>
    public static LoadSeries KnownAt(this LoadSeries series, Instant time)
    {
        var known = series switch
        {
            HourlySeries hours => (long)Math.Floor((time - hours.Start).TotalHours),
            DailySeries days => days.IndexOf(days.Info.Zone.DateOf(time)),
            _ => throw new ArgumentException("Years have no instants.", nameof(series)),
        };
        double[] load = [.. series.Load];
        load.AsSpan((int)Math.Clamp(known, 0, load.Length)).Fill(double.NaN);
        return series with { Load = load };
    }
}
