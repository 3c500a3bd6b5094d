namespace Forecasting.Models.Numerics;

internal static class Columns
{
    /// <summary>A column's value, or NaN beyond its ends.</summary>
    public static double At(this double[] column, int index) =>
        index >= 0 && index < column.Length ? column[index] : double.NaN;
}
