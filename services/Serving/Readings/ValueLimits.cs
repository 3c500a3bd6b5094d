using Forecasting.Hosting.Contracts;
using Forecasting.Series.Problems;

namespace Forecasting.Serving.Readings;

/// <summary>The sizes past which one reading cannot be stored.</summary>
internal static class ValueLimits
{
    private const int MostInputs = 50;
    private const int LongestInputName = 200;

    /// <summary>Beyond this size, a forecast's arithmetic could overflow.</summary>
    private const double LargestValue = 1e30;

    /// <summary>Why a reading is too large, or null when it is not.</summary>
    public static ForecastingException? Fault(V1.Reading values, string list, int index)
    {
        if (Math.Abs(values.Load) > LargestValue || values.Inputs().Any(input => Math.Abs(input.Value) > LargestValue))
        {
            return new(
                Codes.ValueTooLarge,
                $"{list}[{index}] has a value beyond {LargestValue}. Leave a missing value unset."
            );
        }

        var others = values.OtherInputs;
        if (others.Count > MostInputs || others.Any(input => input.Name.Length is 0 or > LongestInputName))
        {
            var message =
                $"{list}[{index}].other_inputs cannot be stored. "
                + $"Send at most {MostInputs}, each with a name of 1 to {LongestInputName} characters.";
            return new(Codes.InvalidInputs, message);
        }

        return null;
    }
}
