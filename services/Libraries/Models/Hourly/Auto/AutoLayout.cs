using Forecasting.Models.Backtesting;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using MathNet.Numerics.Statistics;
using NodaTime;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>Chooses, from a history, the scales, inputs and holidays that features are made from.</summary>
internal static class AutoLayout
{
    private const int MostHolidays = 20;
    private const int MostInputs = 12;
    private const int SeasonDays = 400;
    private const int Shawwal = 10;

    /// <summary>How far, in standard deviations, an input's effect is carried beyond anything seen.</summary>
    private const float Reach = 1.5f;

    private static readonly double[] s_knots = [0.05, 0.2, 0.4, 0.6, 0.75, 0.88, 0.96];

    public static SavedAutoLayout Of(HourlyWindow history, List<Finding> findings)
    {
        var load = history.Load.ToArray();
        var size = load.Where(double.IsFinite).Average(Math.Abs) is > 0 and var mean ? mean : 1;
        var changes = load.Skip(168)
            .Zip(load, (now, before) => Math.Abs(now - before))
            .Where(double.IsFinite)
            .DefaultIfEmpty();
        var holidays = history.Calendar.Between(history.Date(0), history.Date(history.Count - 1)).ToList();
        var layout = new SavedAutoLayout
        {
            Size = size,
            Unit = (float)Math.Max(0.01, 1.25 * changes.Average() / size),
            HasSeasons = load.Count(double.IsFinite) >= SeasonDays * 24,
            KeepsRamadan = KeepsRamadan(history),
            LastDay = history.Day(history.Count - 1),
            Holidays =
            {
                holidays
                    .CountBy(holiday => holiday.Name)
                    .OrderByDescending(name => name.Value)
                    .Take(MostHolidays)
                    .Select(name => name.Key),
            },
        };
        var names = history
            .InputNames.Except([InputNames.Price, InputNames.Incumbent])
            .OrderBy(name => name != InputNames.Temperature)
            .ThenBy(name => name, StringComparer.Ordinal);
        foreach (var name in names)
        {
            var column = history.Input(name).ToArray();
            double[] known = [.. column.Where(double.IsFinite).Order()];
            var recent = column.Zip(load).Where(hour => double.IsFinite(hour.Second)).TakeLast(2 * 365 * 24).ToList();
            var flaw =
                2 * recent.Count(hour => double.IsFinite(hour.First)) < recent.Count
                    ? "is missing for most recent hours"
                : known[0] == known[^1] ? "never changes"
                : layout.Inputs.Count == MostInputs ? $"comes after the {MostInputs} that can be used"
                : null;
            if (flaw is not null)
            {
                findings.Add(Finding.Warning(Codes.InputUnused, $"The input {name} {flaw}, so auto leaves it out."));
                continue;
            }

            var (centre, deviation) = known.MeanStandardDeviation();
            layout.Inputs.Add(
                new SavedAutoInput
                {
                    Name = name,
                    Mean = centre,
                    Deviation = deviation,
                    Least = Standard(known[0]) - Reach,
                    Most = Standard(known[^1]) + Reach,
                }
            );
            layout.Knots.AddRange(
                name == InputNames.Temperature
                    ? s_knots.Select(share => Standard(SortedArrayStatistics.Quantile(known, share)))
                    : []
            );

            float Standard(double value) => (float)((value - centre) / deviation);
        }

        return layout;
    }

    /// <summary>Whether the end of Ramadan is a holiday in each of the last years, under whatever name.</summary>
    private static bool KeepsRamadan(HourlyWindow history)
    {
        var last = history.Date(history.Count - 1);
        if (last.Year < 1900)
        {
            return false;
        }

        var year = last.WithCalendar(CalendarSystem.IslamicBcl).Year;
        var feasts = Enumerable
            .Range(year - 5, 6)
            .Select(past =>
                new LocalDate(past, Shawwal, 1, CalendarSystem.IslamicBcl).WithCalendar(CalendarSystem.Iso)
            );
        var kept = feasts
            .Select(feast =>
                (Feast: feast, IsKept: history.Calendar.Between(feast.PlusDays(-1), feast.PlusDays(2)).Any())
            )
            .ToList();

        // A caller's own list may cover only the years of the history.
        var lived = kept.Where(entry => entry.Feast >= history.Date(0) && entry.Feast <= last).ToList();
        return kept.TrueForAll(entry => entry.IsKept) || (lived.Count >= 2 && lived.TrueForAll(entry => entry.IsKept));
    }
}
