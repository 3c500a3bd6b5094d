namespace Forecasting.Models;

/// <summary>Writes numbers and formulas for reports.</summary>
internal static class Notation
{
    /// <summary>Rounds a coefficient for a report.</summary>
    public static string Show(double value) => $"{value:G7}";

    /// <summary>A term of a formula with its sign, such as " - 0.6·y(t-1)".</summary>
    public static string Term(double coefficient, string factor) => $" {(coefficient < 0 ? '-' : '+')} {Show(Math.Abs(coefficient))}{factor}";
}
