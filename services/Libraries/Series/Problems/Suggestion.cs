using Fastenshtein;

namespace Forecasting.Series.Problems;

/// <summary>Words the answer to a mistyped name.</summary>
public static class Suggestion
{
    private const int LargestLengthDifference = 4;

    /// <summary>Names the nearest choice, if one is near, and lists them all.</summary>
    public static string For(string typed, IEnumerable<string> choices)
    {
        var all = choices.ToList();
        return $"{DidYouMean(Nearest(typed, all))}Choose from: {string.Join(", ", all)}.";
    }

    /// <summary>The choice within a few keystrokes of what was typed, or null.</summary>
    public static string? Nearest(string typed, IEnumerable<string> choices)
    {
        var distance = new Levenshtein(typed.ToLowerInvariant());
        var mostEdits = Math.Max(2, typed.Length / 3);
        return choices
            .Where(choice => Math.Abs(choice.Length - typed.Length) <= LargestLengthDifference)
            .Select(choice => (Choice: choice, Edits: distance.DistanceFrom(choice.ToLowerInvariant())))
            .Where(match => match.Edits <= mostEdits)
            .OrderBy(match => match.Edits)
            .Select(match => match.Choice)
            .FirstOrDefault();
    }

    /// <summary>The question that offers a choice, with a space after it, or nothing when there is no choice.</summary>
    public static string DidYouMean(string? nearest) => nearest is null ? "" : $"Did you mean '{nearest}'? ";
}
