using Forecasting.Series.Problems;

namespace Forecasting.Series.Forecasts;

/// <summary>The probabilities at which a forecast's distribution is reported, in rising order.</summary>
public sealed class QuantileLevels
{
    private const int MostLevels = 99;

    private QuantileLevels(double[] levels) => Values = levels;

    public static QuantileLevels Default { get; } = new([0.1, 0.5, 0.9]);

    public IReadOnlyList<double> Values { get; }

    public int Count => Values.Count;

    public double this[int index] => Values[index];

    /// <summary>Sorts the levels and drops repeats. None means the default.</summary>
    public static QuantileLevels Of(IEnumerable<double> levels)
    {
        var sorted = levels.Distinct().Order().ToArray();
        foreach (var level in sorted.Where(level => level is not (> 0 and < 1)))
        {
            throw Refusal($"The quantile {level} is not between 0 and 1. Write p90 as 0.9.");
        }

        return sorted.Length switch
        {
            0 => Default,
            <= MostLevels => new(sorted),
            _ => throw Refusal($"{sorted.Length} quantiles were asked for. Ask for at most {MostLevels}."),
        };
    }

    private static ForecastingException Refusal(string message) =>
        new(Codes.InvalidQuantiles, message) { Field = "quantiles" };
}
