using NodaTime;
using static Forecasting.Models.Hourly.Auto.Features.Feature;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Auto.Features;

/// <summary>The clock hour, the kind of day and of its neighbours, and the time of year.</summary>
internal static class CalendarFeatures
{
    /// <summary>
    /// Holidays are rare and their effects large, so their flags are held less firmly by the penalty.
    /// </summary>
    public const float HolidayWeight = 2;

    private const int Ramadan = 9;
    private const int DailyHarmonics = 4;

    /// <summary>The trend moves by 1 in this many days.</summary>
    private const float TrendDays = 4 * 365;

    /// <summary>The half-width, in days, of the triangles that span the turn of the year.</summary>
    private const float YearEndWidth = 3;

    public static IEnumerable<Feature<ModelledDay>> All() =>
        [
            .. ClockHours(),
            .. Enumerable
                .Range(1, DaysPerWeek)
                .Select(weekday => Named($"weekday{weekday}", day => Flag((int)day.Kind(0).Date.DayOfWeek == weekday))),
            .. DaysOff(),
            Named("clock-change.since-yesterday", day => day.DaylightSaving(0) - day.DaylightSaving(1)),
            Named("clock-change.since-last-week", day => day.DaylightSaving(0) - day.DaylightSaving(7)),
            .. ((int[])[0, 1, 7]).Select(InRamadan).If(layout => layout.KeepsRamadan),
            .. Seasons().If(layout => layout.HasSeasons),
            .. Enumerable.Range(0, AutoLayout.MostHolidays).Select(slot => Holiday(slot, lag: 0, HolidayWeight)),
        ];

    /// <summary>Whether the day at a lag is the holiday that the layout lists at a slot.</summary>
    public static Feature<ModelledDay> Holiday(int slot, int lag, float weight) =>
        Named($"holiday[{slot}].{LagName(lag)}", day =>
                weight * Flag(day.Kind(lag).Holiday == day.Layout.Holidays[slot])
            )
            .If(layout => slot < layout.Holidays.Count);

    public static float WeekdayHoliday(ModelledDay day, int lag) =>
        Flag(day.Kind(lag) is { IsHoliday: true, IsWeekend: false });

    private static string LagName(int lag) => lag < 0 ? $"lead{-lag}" : $"lag{lag}";

    /// <summary>Waves of one to four cycles a day, and two measures of the time since midnight.</summary>
    private static IEnumerable<Feature<ModelledDay>> ClockHours()
    {
        for (var harmonic = 1; harmonic <= DailyHarmonics; harmonic++)
        {
            var turns = MathF.Tau * harmonic;
            yield return ByHour($"clock.sine{harmonic}", hour => MathF.Sin(turns * hour / HoursPerDay));
            yield return ByHour($"clock.cosine{harmonic}", hour =>
                MathF.Sin((turns * hour / HoursPerDay) + (MathF.PI / 2))
            );
        }

        yield return ByHour("clock.hour", hour => (hour - 11.5f) / 7);
        yield return ByHour("clock.early", hour => 2 * MathF.Exp(-hour / 3f));
    }

    private static Feature<ModelledDay> ByHour(string name, Func<int, float> value)
    {
        var profile = Profile.Of([.. Enumerable.Range(0, Profile.Hours).Select(value)]);
        return Named(name, _ => profile);
    }

    private static IEnumerable<Feature<ModelledDay>> DaysOff()
    {
        foreach (var lag in (int[])[-1, 0, 1])
        {
            yield return Named($"off.{LagName(lag)}", day => Flag(day.Kind(lag).IsOff));
            yield return Named($"weekday-holiday.{LagName(lag)}", day => HolidayWeight * WeekdayHoliday(day, lag));
        }

        yield return Named("holiday", day => HolidayWeight * Flag(day.Kind(0).IsHoliday));
        yield return Named("weekday-holiday.lag2", day => WeekdayHoliday(day, 2));
        yield return Named("weekday-holiday.lag7", day => WeekdayHoliday(day, 7));
        yield return Named("bridge-day", day => HolidayWeight * Flag(IsBridge(day)));
        yield return Named("long-weekend", day => Flag(day.Kind(0).IsWeekend) * HolidaysWithinTwoDays(day));
        yield return Named("holidays.in-last-week", day => 0.5f * HolidaysInLastWeek(day));
        yield return Named("holidays.in-reference", day => 2 * HolidayShareOfReference(day));
    }

    private static bool IsBridge(ModelledDay day) => !day.Kind(0).IsOff && day.Kind(1).IsOff && day.Kind(-1).IsOff;

    private static float HolidaysWithinTwoDays(ModelledDay day) =>
        WeekdayHoliday(day, 1) + WeekdayHoliday(day, 2) + WeekdayHoliday(day, -1) + WeekdayHoliday(day, -2);

    private static float HolidaysInLastWeek(ModelledDay day)
    {
        var count = 0f;
        for (var lag = 1; lag <= DaysPerWeek; lag++)
        {
            count += WeekdayHoliday(day, lag);
        }

        return count;
    }

    private static float HolidayShareOfReference(ModelledDay day)
    {
        var share = 0f;
        for (var lag = 1; lag <= ModelledDay.LikeDays; lag++)
        {
            share += day.Likeness(lag) * Flag(day.Kind(lag).IsHoliday);
        }

        return share;
    }

    private static Feature<ModelledDay> InRamadan(int lag) =>
        Named($"ramadan.lag{lag}", day =>
            HolidayWeight * Flag(day.Kind(lag).Date.WithCalendar(CalendarSystem.IslamicBcl).Month == Ramadan)
        );

    private static IEnumerable<Feature<ModelledDay>> Seasons() =>
        [
            Named("daylight-saving", day => day.DaylightSaving(0)),
            Named("year.sine1", day => day.TimeOfYear.Sine()),
            Named("year.cosine1", day => day.TimeOfYear.Cosine()),
            Named("year.sine2", day => day.TimeOfYear.Sine(2)),
            Named("year.cosine2", day => day.TimeOfYear.Cosine(2)),
            // The trend is held after training: carrying it on is left to the lags.
            Named("trend", day => 1 + (Math.Min(day.DaysSinceTraining, 0) / TrendDays)),
            .. ((int[])[-9, -6, -3, 0, 4]).Select(AroundNewYear),
        ];

    private static Feature<ModelledDay> AroundNewYear(int centre) =>
        Named($"year-end.around[{centre}]", day =>
            HolidayWeight * Math.Max(0, 1 - (Math.Abs(day.TimeOfYear.DaysFromNewYear - centre) / YearEndWidth))
        );
}
