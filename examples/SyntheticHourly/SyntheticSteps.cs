using Forecasting.Series.Data;

namespace Forecasting.Examples;

/// <summary>Makes up the steps within synthetic hours.</summary>
public static class SyntheticSteps
{
    /// <summary>The clock hour whose last step has the water heaters, which switch on by a timer.</summary>
    public const int HeaterHour = 23;

    /// <summary>Straight lines between the hours' middles, with the heaters and with noise of 0.5% at most.</summary>
    public static HourlySeries Of(HourlySeries hours, int minutes, int seed = 0)
    {
        var step = Step.OfMinutes(minutes);
        var random = new Random(seed);
        var load = new double[hours.Count * step.PerHour];
        for (var t = 0; t < load.Length; t++)
        {
            var hour = t / step.PerHour;
            var place = t % step.PerHour;
            var fromMiddle = ((place + 0.5) / step.PerHour) - 0.5;
            var neighbour = Math.Clamp(hour + Math.Sign(fromMiddle), 0, Math.Max(hour, hours.LoadCount - 1));
            var smooth = double.Lerp(hours.Load[hour], hours.Load[neighbour], Math.Abs(fromMiddle));
            var isHeating = place == step.PerHour - 1 && hours.TimeAt(hour).InZone(hours.Info.Zone).Hour == HeaterHour;
            load[t] = Math.Round(smooth * (isHeating ? 1.1 : 1) * (1 + (0.01 * (random.NextDouble() - 0.5))), 1);
        }

        return new(hours.Info with { Step = step }, hours.Start, load)
        {
            Inputs = hours.Inputs.ToDictionary(
                input => input.Key,
                input => input.Value.SelectMany(value => Enumerable.Repeat(value, step.PerHour)).ToArray()
            ),
        };
    }
}
