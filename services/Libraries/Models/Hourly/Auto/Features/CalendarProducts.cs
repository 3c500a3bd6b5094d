using static Forecasting.Models.Hourly.Auto.Features.CalendarFeatures;
using static Forecasting.Models.Hourly.Auto.Features.Feature;

namespace Forecasting.Models.Hourly.Auto.Features;

/// <summary>The calendar's products with the load and with itself, and its finer detail.</summary>
internal static class CalendarProducts
{
    /// <summary>Each day from 21 December to 7 January has a term of its own.</summary>
    private const int FirstYearEndDay = -11;
    private const int YearEndDays = 18;

    public static IEnumerable<Feature<ModelledDay>> All() =>
        [
            .. LagsOn("first-day-off", day => day.Kind(0).IsOff && !day.Kind(1).IsOff),
            .. LagsOn("later-day-off", day => day.Kind(0).IsOff && day.Kind(1).IsOff),
            .. LagsOn("back-to-work", day => !day.Kind(0).IsOff && day.Kind(1).IsOff),
            .. LagsOn("any-holiday", day => day.Kind(0).IsHoliday),
            Named("weekday-holiday.lag7*load.lag7", day => WeekdayHoliday(day, 7) * (day.Load(7) - day.Reference)),
            .. Enumerable.Range(0, AutoLayout.MostHolidays).SelectMany(HolidayNeighbours),
            .. Enumerable.Range(FirstYearEndDay, YearEndDays).Select(YearEndDay).If(layout => layout.HasSeasons),
            .. Enumerable.Range(1, TimeOfYear.Harmonics).SelectMany(AnnualWaves).If(layout => layout.HasSeasons),
        ];

    /// <summary>What yesterday and last week say of today depends on the kinds of day that they were.</summary>
    private static IEnumerable<Feature<ModelledDay>> LagsOn(string kind, Func<ModelledDay, bool> isKind) =>
        [
            Named(kind, day => Flag(isKind(day))),
            Named($"{kind}*load.lag1", day => ProductWeight * Flag(isKind(day)) * (day.Load(1) - day.Reference)),
            Named($"{kind}*load.lag7", day => ProductWeight * Flag(isKind(day)) * (day.Load(7) - day.Reference)),
            Named($"{kind}*eve", day => ProductWeight * Flag(isKind(day)) * (day.Load(1).Last - day.Reference.Last)),
        ];

    private static IEnumerable<Feature<ModelledDay>> HolidayNeighbours(int slot) =>
        [Holiday(slot, lag: 1, weight: 1), Holiday(slot, lag: -1, weight: 1)];

    /// <summary>A day that is off anyway has half as far to fall.</summary>
    private static Feature<ModelledDay> YearEndDay(int offset) =>
        Named($"year-end.day[{offset}]", day =>
            HolidayWeight * Flag(day.TimeOfYear.DaysFromNewYear == offset) * (day.Kind(0).IsOff ? 0.5f : 1)
        );

    /// <summary>
    /// The first two harmonics are shared features, so here they come only as products with days off.
    /// </summary>
    private static IEnumerable<Feature<ModelledDay>> AnnualWaves(int harmonic)
    {
        if (harmonic > 2)
        {
            yield return Named($"year.sine{harmonic}", day => ProductWeight * day.TimeOfYear.Sine(harmonic));
            yield return Named($"year.cosine{harmonic}", day => ProductWeight * day.TimeOfYear.Cosine(harmonic));
            yield break;
        }

        foreach (var lag in (int[])[0, 1])
        {
            yield return Named($"off.lag{lag}*year.sine{harmonic}", day =>
                Off(day, lag) * day.TimeOfYear.Sine(harmonic)
            );
            yield return Named($"off.lag{lag}*year.cosine{harmonic}", day =>
                Off(day, lag) * day.TimeOfYear.Cosine(harmonic)
            );
        }
    }

    private static float Off(ModelledDay day, int lag) => ProductWeight * Flag(day.Kind(lag).IsOff);
}
