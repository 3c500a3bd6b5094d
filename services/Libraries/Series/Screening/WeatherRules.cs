using Forecasting.Series.Data;

namespace Forecasting.Series.Screening;

/// <summary>The screening rules for weather.</summary>
public static class WeatherRules
{
    private const double LargestHourlySwingCelsius = 20;
    private const int LongestStillHours = 48;

    /// <summary>Up to one value in this many may be out of range, as a code for a missing value is.</summary>
    private const int ValuesPerSlip = 5;

    /// <summary>
    /// Whether a value may be kept, when nothing else is known of its input. Version 0.1 took any numbers under the
    /// names of irradiance, wind and cloud, such as turbines' output, so those have a range only at a station.
    /// </summary>
    public static bool IsPossible(string input, double value) =>
        input is InputNames.Irradiance or InputNames.Wind or InputNames.Cloud || IsInRange(input, value);

    /// <summary>Whether some values are, but for slips, ones that a variable of the weather can have.</summary>
    public static bool CouldBeWeather(string input, ReadOnlySpan<double> values)
    {
        var slips = 0;
        foreach (var value in values)
        {
            slips += IsInRange(input, value) ? 0 : 1;
        }

        return ValuesPerSlip * slips <= values.Length - values.Count(double.NaN);
    }

    /// <summary>
    /// Whether an input can have this value anywhere on Earth. A gap can, and so can anything in an input that is not
    /// weather.
    /// </summary>
    public static bool IsInRange(string input, double value) =>
        value switch
        {
            < -90 or > 60 when InputNames.Is(input, InputNames.Temperature) => false,

            // Sensors read a little over 100 in fog.
            < 0 or > 105 when InputNames.Is(input, InputNames.Humidity) => false,

            // Sensors read a little below zero at night, and the edges of clouds add to the sun's 1,361 W/m².
            < -50 or > 1600 when InputNames.Is(input, InputNames.Irradiance) => false,

            // The strongest gust on record is 113 m/s.
            < 0 or > 115 when InputNames.Is(input, InputNames.Wind) => false,

            // Nine oktas stand for a sky that fog hides.
            < 0 or > 112.5 when InputNames.Is(input, InputNames.Cloud) => false,
            _ => true,
        };

    /// <summary>Judges consecutive hours of an input. An impossible value is a <see cref="Verdict.Spike"/>.</summary>
    public static void Judge(string input, ReadOnlySpan<double> values, Span<Verdict> verdicts)
    {
        var isTemperature = InputNames.Is(input, InputNames.Temperature);
        Func<string, double, bool> isKept = CouldBeWeather(input, values) ? IsInRange : IsPossible;
        var still = 0;
        for (var hour = 0; hour < values.Length; hour++)
        {
            verdicts[hour] =
                !isKept(input, values[hour]) || (isTemperature && Swings(values, hour)) ? Verdict.Spike : Verdict.Good;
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
