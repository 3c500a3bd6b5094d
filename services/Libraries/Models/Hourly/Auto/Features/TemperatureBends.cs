using static Forecasting.Models.Hourly.Auto.Features.Feature;
using static Forecasting.Models.Hourly.Auto.Features.TemperatureFeatures;

namespace Forecasting.Models.Hourly.Auto.Features;

/// <summary>The piecewise-linear terms by which a regression follows heating and cooling, and their products.</summary>
internal static class TemperatureBends
{
    /// <summary>The knots for cool, warm and hot weather, whose effects vary with the day and the season.</summary>
    private static readonly int[] s_productKnots = [2, 3, 5];

    public static IEnumerable<Feature<ModelledDay>> All() =>
        Bends()
            .Concat(Knots().SelectMany(OfReference))
            .Concat(s_productKnots.SelectMany(Products))
            .If(layout => layout.HasTemperature);

    private static IEnumerable<int> Knots() => Enumerable.Range(0, AutoLayout.KnotCount);

    private static IEnumerable<Feature<ModelledDay>> Bends() =>
        [
            .. AtEachKnot("today", t => t.Today),
            .. AtEachKnot("2-hours-before", t => t.Today.Shift(2, t.Yesterday)),
            .. AtEachKnot("2-hours-after", t => t.Today.Shift(-2, 0)),
            .. AtEachKnot("fast", t => t.Fast(0)),
            .. AtEachKnot("slow", t => t.Slow(0)),
            .. AtEachKnot("highest", t => t.Today.Highest),
            .. AtEachKnot("lowest", t => t.Today.Lowest),
            .. AtEachKnot("mean", t => t.Today.Mean),
            .. AtEachKnot("at14", t => t.Today[14]),
            .. AtEachKnot("lag1", t => t.Yesterday),
            .. AtEachKnot("fast.lag1", t => t.Fast(1)),
            .. AtEachKnot("slow.lag1", t => t.Slow(1)),
            .. AtEachKnot("fast.lag1.at18", t => t.Fast(1)[18]),
            .. AtEachKnot("fast.eve", t => t.Fast(1).Last),
            .. AtEachKnot("slow.eve", t => t.Slow(1).Last),
            .. AtEachKnot("mean.lag1", t => t.Yesterday.Mean),
            .. AtEachKnot("fast.lag7", t => t.Fast(7)),
        ];

    private static IEnumerable<Feature<ModelledDay>> AtEachKnot(
        string name,
        Func<DayTemperature, Profile> temperature
    ) =>
        Knots()
            .Select(knot =>
                Named($"bend[{knot}].{name}", day => day.Temperature.Bend(temperature(day.Temperature), knot))
            );

    private static IEnumerable<Feature<ModelledDay>> OfReference(int knot) =>
        [
            Named($"bend[{knot}].reference", day => day.Temperature.OfLikeDays(knot)),
            Named($"bend[{knot}].reference.change", day =>
                ChangeWeight * HourlyChange(day.Temperature.OfLikeDays(knot))
            ),
            Named($"bend[{knot}].fast.change", day =>
                ChangeWeight * (Bend(day, knot, lag: 0) - BendAnHourBefore(day, knot))
            ),
        ];

    private static IEnumerable<Feature<ModelledDay>> Products(int knot)
    {
        yield return Product("off", lag: 0, day => Flag(day.Kind(0).IsOff));
        yield return Product("off", lag: 1, day => Flag(day.Kind(1).IsOff));
        foreach (var lag in (int[])[0, 1])
        {
            yield return Product("year.sine1", lag, day => day.TimeOfYear.Sine());
            yield return Product("year.cosine1", lag, day => day.TimeOfYear.Cosine());
        }

        yield return Product("range", lag: 0, day => day.Temperature.Today.Highest - day.Temperature.Today.Lowest);
        foreach (var input in Enumerable.Range(1, AutoLayout.MostInputs - 1))
        {
            foreach (var lag in (int[])[0, 1])
            {
                yield return Product($"input[{input}]", lag, day => day.Input(input, lag))
                    .If(layout => input < layout.Inputs.Count);
            }
        }

        Feature<ModelledDay> Product(string name, int lag, Func<ModelledDay, Profile> factor) =>
            Named($"bend[{knot}].fast.lag{lag}*{name}", day => ProductWeight * factor(day) * Bend(day, knot, lag));
    }

    private static Profile Bend(ModelledDay day, int knot, int lag) =>
        day.Temperature.Bend(day.Temperature.Fast(lag), knot);

    private static Profile BendAnHourBefore(ModelledDay day, int knot)
    {
        var temperature = day.Temperature;
        return temperature.Bend(temperature.Fast(0).Shift(1, temperature.Fast(1)), knot);
    }

    private static Profile HourlyChange(Profile profile) => profile - profile.Shift(1, profile);
}
