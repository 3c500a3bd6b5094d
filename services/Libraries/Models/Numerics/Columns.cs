namespace Forecasting.Models.Numerics;

internal static class Columns
{
    /// <summary>A column's value, or NaN beyond its ends.</summary>
    public static double At(this double[] column, int index) =>
        index >= 0 && index < column.Length ? column[index] : double.NaN;

    /// <summary>The mean of the known values, or NaN unless they are more than half.</summary>
    public static double MeanOfMostlyKnown(this ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        var count = 0;
        foreach (var value in values)
        {
            if (double.IsFinite(value))
            {
                sum += value;
                count++;
            }
        }

        return 2 * count > values.Length ? sum / count : double.NaN;
    }
}
