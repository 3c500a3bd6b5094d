using static Forecasting.Models.Hourly.Auto.Features.Feature;

namespace Forecasting.Models.Hourly.Auto.Features;

/// <summary>The temperature of the day, of the days before it, and of those that the reference was made in.</summary>
internal static class TemperatureFeatures
{
    /// <summary>Changes of temperature are about a third as large as the temperature's own spread.</summary>
    public const float ChangeWeight = 3;

    private const int ColdKnot = 2;
    private const int HotKnot = 4;

    public static IEnumerable<Feature<ModelledDay>> All() =>
        Levels().Concat(Changes()).Concat(OfReference()).If(layout => layout.HasTemperature);

    private static IEnumerable<Feature<ModelledDay>> Levels() =>
        [
            Level("today", t => t.Today),
            Level("fast", t => t.Fast(0)),
            Level("slow", t => t.Slow(0)),
            Level("highest", t => t.Today.Highest),
            Level("lowest", t => t.Today.Lowest),
            Level("mean", t => t.Today.Mean),
            Level("fast.lag1", t => t.Fast(1)),
            Level("slow.lag1", t => t.Slow(1)),
            Level("fast.lag7", t => t.Fast(7)),
            Named("temperature.fast.last-like", day => day.Temperature.Fast(day.LastLike)),
            Level("fast.eve", t => t.Fast(1).Last),
            Level("mean.lag1", t => t.Yesterday.Mean),
            Level("highest.lag1", t => t.Yesterday.Highest),
            Level("mean.lag2", t => t.Measured(2).Mean),
            Level("mean.week", t => t.Week.Mean),
        ];

    /// <summary>How fast the air warms and cools is a trace of cloud, and so of rooftop solar and lighting.</summary>
    private static IEnumerable<Feature<ModelledDay>> Changes() =>
        [
            Change("last-hour", t => t.Today - t.Today.Shift(1, t.Yesterday)),
            Change("last-3-hours", t => t.Today - t.Today.Shift(3, t.Yesterday)),
            Change("next-hour", t => t.Today.Shift(-1, 0) - t.Today),
            Change("next-3-hours", t => t.Today.Shift(-3, 0) - t.Today),
            Change("range", t => RangeOverWeek(t.Today, t.Week)),
            Change("range.lag1", t => RangeOverWeek(t.Yesterday, t.Week)),
            Change("last-2-hours.lag1", t => t.Yesterday - t.Yesterday.Shift(2, t.Measured(2))),
            Change("eve", t => t.Yesterday.Last - t.Yesterday[20]),
            .. ((int[])[5, 9, 13, 17, 22]).Select(hour =>
                Change($"anomaly.at{hour}", t => t.Anomaly[hour] - t.Anomaly.Mean)
            ),
            Change("anomaly.morning", t => t.Anomaly[14] - t.Anomaly[7]),
            Change("anomaly.morning.lag1", t => t.Yesterday[14] - t.Yesterday[7] - t.Week[14] + t.Week[7]),
            Change("anomaly.last-6-hours", t => t.Anomaly - t.Anomaly.Shift(6, t.Yesterday - t.Week)),
            Change("anomaly.next-6-hours", t => t.Anomaly.Shift(-6, 0) - t.Anomaly),
            Change("anomaly.last-2-hours", t => t.Anomaly - t.Anomaly.Shift(2, t.Yesterday - t.Week)),
        ];

    private static IEnumerable<Feature<ModelledDay>> OfReference() =>
        [
            Level("reference", t => t.OfLikeDays()),
            Level("reference.cold", t => 2 * t.OfLikeDays(ColdKnot)),
            Level("reference.hot", t => 2 * t.OfLikeDays(HotKnot)),
        ];

    private static float RangeOverWeek(Profile day, Profile week) =>
        day.Highest - day.Lowest - week.Highest + week.Lowest;

    private static Feature<ModelledDay> Level(string name, Func<DayTemperature, Profile> value) =>
        Named($"temperature.{name}", day => value(day.Temperature));

    private static Feature<ModelledDay> Change(string name, Func<DayTemperature, Profile> value) =>
        Named($"temperature-change.{name}", day => ChangeWeight * value(day.Temperature));
}
