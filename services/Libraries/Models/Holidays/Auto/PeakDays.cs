using Forecasting.Models.Holidays.Occurrences;
using Forecasting.Models.Hourly.Auto;
using NodaTime;

namespace Forecasting.Models.Holidays.Auto;

/// <summary>Consecutive days with their kinds, for a regression to read and to write its forecasts into. NaN is unknown.</summary>
internal sealed class PeakDays
{
    public PeakDays(KnownDays known, LocalDate first, LocalDate last)
    {
        var dates = Enumerable
            .Range(0, Math.Max(0, Period.DaysBetween(first, last)) + 2)
            .Select(first.PlusDays)
            .ToList();
        Kinds =
        [
            .. dates.Select(date => new DayKind(
                date,
                known.Calendar.IsWeekend(date),
                known.Calendar.HolidayOn(date)?.Name
            )),
        ];
        (Peaks, Celsius) = ([.. dates[..^1].Select(known.PeakOn)], [.. dates[..^1].Select(known.TemperatureOn)]);
    }

    /// <summary>It runs a day past the others, since a day depends on whether the next is worked.</summary>
    public DayKind[] Kinds { get; }

    public double[] Peaks { get; }

    public double[] Celsius { get; }

    public int IndexOf(LocalDate date) => Period.DaysBetween(Kinds[0].Date, date);

    /// <summary>A mean that favours the newest days, over those of the last four weeks whose peak is known and whose kind suits.</summary>
    public double Recent(int day, Func<DayKind, bool> suits, Func<int, double> value, double fade = 0.7)
    {
        var (sum, total, weight) = (0.0, 0.0, 1.0);
        for (var earlier = day - 1; earlier >= Math.Max(0, day - 28); earlier--)
        {
            if (
                double.IsFinite(Peaks[earlier])
                && suits(Kinds[earlier])
                && value(earlier) is var known
                && double.IsFinite(known)
            )
            {
                (sum, total, weight) = (sum + (weight * known), total + weight, weight * fade);
            }
        }

        return sum / total;
    }

    /// <summary>The size of the last four weeks' peaks, which a day's terms are shares of.</summary>
    public double Level(int day) =>
        Math.Max(Recent(day, _ => true, earlier => Math.Abs(Peaks[earlier]), fade: 1), 1e-9);
}
