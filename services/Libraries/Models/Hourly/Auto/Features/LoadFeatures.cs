using static Forecasting.Models.Hourly.Auto.Features.Feature;

namespace Forecasting.Models.Hourly.Auto.Features;

/// <summary>The load of earlier days, mostly as departures from the reference.</summary>
internal static class LoadFeatures
{
    /// <summary>The daily shape is several times as large as departures from it.</summary>
    private const float ShapeWeight = 0.4f;

    public static IEnumerable<Feature<ModelledDay>> All() =>
        [
            Named("reference", day => ShapeWeight * day.Reference),
            Named("reference.steps", day => 0.5f * ShapeWeight * day.ReferenceSteps),
            Named("steps.lag1", day => 0.5f * (day.Steps(1) - day.ReferenceSteps)),
            Named("steps.lag7", day => 0.5f * (day.Steps(7) - day.ReferenceSteps)),
            Named("steps.last-like", day => 0.5f * (day.Steps(day.LastLike) - day.ReferenceSteps)),
            Lag(1),
            Lag(7),
            Named("load.last-like", day => day.Load(day.LastLike) - day.Reference),
            Lag(2),
            Lag(3),
            Lag(14),
            Named("load.week", day => day.Week - day.Reference),
            Named("load.week-before", day => day.WeekBefore - day.Week),
            Named("load.weekday", day => SameWeekday(day) - day.Reference),
            Named("yesterday.hour-before", day => Yesterday(day).Shift(1, day.Load(2) - day.Week)),
            Named("yesterday.hour-after", day => Yesterday(day).Shift(-1, 0)),
            .. ((int[])[3, 7, 12, 16, 18, 20, 21, 22, 23]).Select(hour =>
                Named($"yesterday.at{hour}", day => Yesterday(day)[hour])
            ),
            // The last hours' step and level are what the first hours of the day follow.
            Named("eve.step", day => 3 * (Yesterday(day).Last - Yesterday(day)[22])),
            Named("eve.over-reference", day => day.Load(1).Last - day.Reference.Last),
            Named("eve.over-day-before", day => day.Load(1).Last - day.Load(2).Last),
            Named("eve.over-week-before", day => day.Load(1).Last - day.Load(8).Last),
            Named("eve.over-last-like", day => day.Load(1).Last - day.Load(day.LastLike + 1).Last),
            Named("yesterday.mean", day => Yesterday(day).Mean),
            Named("yesterday.peak", day => day.Load(1).Highest - day.Week.Highest),
            Named("load.lag2.mean", day => day.Load(2).Mean - day.Week.Mean),
            Named("yesterday.mean.over-week-before", day => day.Load(1).Mean - day.Load(8).Mean),
            Named("load.week.mean", day => day.Week.Mean),
        ];

    private static Feature<ModelledDay> Lag(int lag) => Named($"load.lag{lag}", day => day.Load(lag) - day.Reference);

    /// <summary>How far yesterday lay above the last week.</summary>
    private static Profile Yesterday(ModelledDay day) => day.Load(1) - day.Week;

    private static Profile SameWeekday(ModelledDay day) =>
        (day.Load(7) + day.Load(14) + day.Load(21) + day.Load(28)) * 0.25f;
}
