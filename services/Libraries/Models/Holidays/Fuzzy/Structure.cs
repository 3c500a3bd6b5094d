using System.Globalization;

namespace Forecasting.Models.Holidays.Fuzzy;

/// <summary>
/// The terms of a regression, each a product of inputs counted from 0. With no terms it is a constant.
/// </summary>
internal sealed class Structure
{
    /// <summary>Sorts each product, and drops empty and repeated ones.</summary>
    public Structure(IEnumerable<IEnumerable<int>> terms)
    {
        Terms = [.. terms.Select(term => term.Order().ToArray()).Where(term => term.Length > 0).DistinctBy(TextOf)];
        Text = string.Join('+', Terms.Select(TextOf));
    }

    public IReadOnlyList<int[]> Terms { get; }

    /// <summary>As <c>X1+X2*X3</c>.</summary>
    public string Text { get; }

    public static Structure Parse(string text) =>
        new(
            text.Split('+', StringSplitOptions.RemoveEmptyEntries)
                .Select(term =>
                    term.Split('*').Select(factor => int.Parse(factor.AsSpan(1), CultureInfo.InvariantCulture) - 1)
                )
        );

    private static string TextOf(int[] term) => string.Join('*', term.Select(input => $"X{input + 1}"));
}
