namespace Forecasting.Models.Hourly.Auto.Features;

/// <summary>What today's weather should change, and the earlier days' load with their own weather taken out.</summary>
internal static class ResponseFeatures
{
    private const float Weight = 0.8f;

    public static IEnumerable<Feature<ModelledDay>> All()
    {
        Feature<ModelledDay>[] features =
        [
            Named("response.change", response => response.Change),
            Named("response.change.mean", response => response.Change.Mean),
            Named("response.change.since-eve", response =>
                response.Change - response.Of(1).Last + response.OfReference.Last
            ),
            Named("response", response => 0.5f * response.Of(0)),
            .. ((int[])[1, 2, 3, 7]).Select(lag => Named($"level.lag{lag}", response => response.Level(lag))),
            new("level.last-like", day => Weight * day.Response.Level(day.LastLike)),
            Named("level.lag1.at18", response => response.Level(1)[18]),
            Named("level.eve", response => response.Level(1).Last),
            Named("level.lag1.mean", response => response.Level(1).Mean),
            Named("level.weekly-rise", response => response.WeeklyRise),
            Named("level.over-week-before", OverWeekBefore),
            Named("level.over-week-before.eve", response => OverWeekBefore(response).Last),
        ];
        return features.If(layout => layout.HasTemperature);
    }

    private static Profile OverWeekBefore(WeatherResponse response) => response.Level(1) - response.Level(8);

    private static Feature<ModelledDay> Named(string name, Func<WeatherResponse, Profile> value) =>
        new(name, day => Weight * value(day.Response));
}
