using Forecasting.Models.Holidays.Occurrences;
using NodaTime;

namespace Forecasting.Models.Holidays.Auto;

/// <summary>
/// Consecutive days with their kinds, for a regression to read and to write its forecasts into. NaN is unknown.
/// </summary>
internal sealed class PeakDays
{
    private const int RecentDays = 4 * NodaConstants.DaysPerWeek;

    /// <summary>Keeps shares of the level finite where the load has been zero.</summary>
    private const double LeastLevel = 1e-9;

    public PeakDays(KnownDays known, LocalDate first, LocalDate last)
    {
        var count = Math.Max(0, Period.DaysBetween(first, last)) + 1;
        var dates = Enumerable.Range(0, count + 1).Select(first.PlusDays).ToList();
        Kinds = [.. dates.Select(date => DayKind.Of(date, known.Calendar))];
        Peaks = [.. dates.Take(count).Select(known.PeakOn)];
        Celsius = [.. dates.Take(count).Select(known.TemperatureOn)];
    }

    /// <summary>It runs a day past the others, since a day depends on whether the next is worked.</summary>
    public DayKind[] Kinds { get; }

    public double[] Peaks { get; }

    public double[] Celsius { get; }

    public int IndexOf(LocalDate date) => Period.DaysBetween(Kinds[0].Date, date);

    /// <summary>A mean over those of the last four weeks' days whose peak is known and whose kind suits.</summary>
    /// <param name="day">The day that they come before.</param>
    /// <param name="suits">The kinds of day to take.</param>
    /// <param name="value">What to average, by day.</param>
    /// <param name="decay">What each day counts for beside the one after it: 0 takes the newest alone.</param>
    public double Recent(int day, Func<DayKind, bool> suits, Func<int, double> value, double decay = 0.7)
    {
        var sum = 0.0;
        var total = 0.0;
        var weight = 1.0;
        for (var earlier = day - 1; earlier >= Math.Max(0, day - RecentDays); earlier--)
        {
            var known = double.IsFinite(Peaks[earlier]) && suits(Kinds[earlier]) ? value(earlier) : double.NaN;
            if (double.IsFinite(known))
            {
                sum += weight * known;
                total += weight;
                weight *= decay;
            }
        }

        return sum / total;
    }

    /// <summary>The value of the newest day whose peak is known.</summary>
    public double Latest(int day, Func<int, double> value) => Recent(day, _ => true, value, decay: 0);

    /// <summary>The size of the last four weeks' peaks, which a day's terms are shares of.</summary>
    public double Level(int day) =>
        Math.Max(Recent(day, _ => true, earlier => Math.Abs(Peaks[earlier]), decay: 1), LeastLevel);
}
