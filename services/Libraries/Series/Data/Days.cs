using Forecasting.Series.Calendars;
using NodaTime;

namespace Forecasting.Series.Data;

/// <summary>What series of hours and of local days have in common, and how one becomes the other.</summary>
public static class Days
{
    /// <summary>
    /// Each local day's peak and mean temperature. A day with a missing hour has none, since the peak may have been
    /// then.
    /// </summary>
    public static DailySeries ToDays(this HourlySeries series)
    {
        var hours = series.ToHours();
        var zone = hours.Info.Zone;
        var first = hours.FirstDate();
        var count = hours.Count == 0 ? 0 : Period.DaysBetween(first, zone.DateOf(hours.TimeAt(hours.Count - 1))) + 1;
        var midnights = Enumerable
            .Range(0, count + 1)
            .Select(day => hours.Step.Ceiling(zone.StartOf(first.PlusDays(day)) - hours.Start))
            .ToArray();
        var peaks = PerDay(hours.Load, midnights, Enumerable.Max);
        var temperature = hours.Inputs.GetValueOrDefault(InputNames.Temperature, []);
        return new(hours.Info, first, peaks, PerDay(temperature, midnights, Enumerable.Average))
        {
            Inputs = hours
                .Inputs.Where(input => input.Key == InputNames.Incumbent)
                .ToDictionary(input => input.Key, input => PerDay(input.Value, midnights, Enumerable.Max)),
        };
    }

    /// <summary>The local date of the first hour or day.</summary>
    public static LocalDate FirstDate(this LoadSeries series) =>
        series switch
        {
            HourlySeries hours => hours.Info.Zone.DateOf(hours.Start),
            DailySeries days => days.FirstDate,
            _ => throw HasNoDays(),
        };

    /// <summary>The end of the last hour or day whose load is known.</summary>
    public static Instant EndOfLoad(this LoadSeries series) =>
        series switch
        {
            HourlySeries hours => hours.LoadEnd,
            DailySeries days => days.Info.Zone.StartOf(days.DateAt(days.LoadCount)),
            _ => throw HasNoDays(),
        };

    /// <summary>
    /// The series as it stood at a time: the load of hours or days that end later is hidden, and the weather stays.
    /// </summary>
    public static LoadSeries KnownAt(this LoadSeries series, Instant time)
    {
        var known = series switch
        {
            HourlySeries hours => hours.IndexOf(time),
            DailySeries days => days.IndexOf(days.Info.Zone.DateOf(time)),
            _ => throw HasNoDays(),
        };
        double[] load = [.. series.Load];
        load.AsSpan(Math.Clamp(known, 0, load.Length)).Fill(double.NaN);
        return series with { Load = load };
    }

    private static double[] PerDay(double[] column, int[] midnights, Func<double[], double> summarise)
    {
        return [.. midnights.Zip(midnights.Skip(1), OfDay)];

        double OfDay(int from, int to)
        {
            var day = from >= 0 && to <= column.Length ? column[from..to] : [];
            return day.Length > 0 && Array.TrueForAll(day, double.IsFinite) ? summarise(day) : double.NaN;
        }
    }

    private static ArgumentException HasNoDays() => new("A series of years has no days or instants.");
}
