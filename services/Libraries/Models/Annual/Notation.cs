using Forecasting.Models.Methods;
using Forecasting.Series.Screening;

namespace Forecasting.Models.Annual;

/// <summary>Writes numbers and formulas for reports.</summary>
internal static class Notation
{
    /// <summary>Rounds a coefficient for a report.</summary>
    public static string Show(double value) => Wording.Number(value);

    /// <summary>A term of a formula with its sign, such as " - 0.6·y(t-1)".</summary>
    public static string Term(double coefficient, string factor) =>
        $" {(coefficient < 0 ? '-' : '+')} {Show(Math.Abs(coefficient))}{factor}";

    /// <summary>A linear recursion, given the weights on past years, the latest first.</summary>
    public static string Recursion(double intercept, IEnumerable<double> weights)
    {
        var terms = string.Concat(weights.Select((weight, lag) => Term(weight, $"·y(t-{lag + 1})")));
        return intercept == 0 && terms.StartsWith(" + ", StringComparison.Ordinal)
            ? $"y(t) = {terms[3..]}"
            : $"y(t) = {Show(intercept)}{terms}";
    }

    /// <summary>What a search cost, and how it ended.</summary>
    public static string Account(string algorithm, SearchResult result) =>
        $"{algorithm}: {result.Evaluations} "
        + $"candidates{(result.Failures > 0 ? $", {result.Failures} failed" : "")}, {result.StopReason}";
}
