using Forecasting.Series.Data;

namespace Forecasting.Series.Screening;

/// <summary>The screening rules for weather.</summary>
public static class WeatherRules
{
    private const double LargestHourlySwingCelsius = 20;
    private const int LongestStillHours = 48;

    /// <summary>
    /// Whether an input can have this value anywhere on Earth. A gap can, and so can anything in an input that is not
    /// weather.
    /// </summary>
    public static bool IsPossible(string input, double value) =>
        input switch
        {
            InputNames.Temperature => value is not (< -90 or > 60),

            // Sensors read a little over 100 in fog.
            InputNames.Humidity => value is not (< 0 or > 105),
            _ => true,
        };

    /// <summary>Judges consecutive hours of an input. An impossible value is a <see cref="Verdict.Spike"/>.</summary>
    public static void Judge(string input, ReadOnlySpan<double> values, Span<Verdict> verdicts)
    {
        var isTemperature = input == InputNames.Temperature;
        var still = 0;
        for (var hour = 0; hour < values.Length; hour++)
        {
            verdicts[hour] =
                !IsPossible(input, values[hour]) || (isTemperature && Swings(values, hour))
                    ? Verdict.Spike
                    : Verdict.Good;
            still =
                isTemperature && hour > 0 && values[hour] == values[hour - 1] && verdicts[hour] == Verdict.Good
                    ? still + 1
                    : 1;
            if (still >= LongestStillHours)
            {
                verdicts[(still == LongestStillHours ? hour + 1 - still : hour)..(hour + 1)].Fill(Verdict.Doubtful);
            }
        }
    }

    private static bool Swings(ReadOnlySpan<double> celsius, int hour) =>
        hour > 0
        && hour + 1 < celsius.Length
        && Math.Abs(celsius[hour] - celsius[hour - 1]) > LargestHourlySwingCelsius
        && Math.Abs(celsius[hour] - celsius[hour + 1]) > LargestHourlySwingCelsius
        && Math.Abs(celsius[hour + 1] - celsius[hour - 1]) < LargestHourlySwingCelsius / 2
        && IsPossible(InputNames.Temperature, celsius[hour - 1]);
}
