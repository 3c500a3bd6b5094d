namespace Forecasting.Series.Problems;

/// <summary>Words the answer to a mistyped name.</summary>
public static class Suggestion
{
    /// <summary>Names the nearest choice, if one is near, and lists them all.</summary>
    public static string For(string typed, IEnumerable<string> choices)
    {
        var all = choices.ToList();
        var nearest = Nearest(typed, all);
        return (nearest is null ? "" : $"Did you mean '{nearest}'? ") + $"Choose from: {string.Join(", ", all)}.";
    }

    /// <summary>The choice within a few keystrokes of what was typed, or null.</summary>
    public static string? Nearest(string typed, IEnumerable<string> choices)
    {
        var lower = typed.ToLowerInvariant();
        return choices
            .Where(choice => Math.Abs(choice.Length - typed.Length) <= 4)
            .Select(choice => (Choice: choice, Edits: Edits(lower, choice.ToLowerInvariant())))
            .Where(match => match.Edits <= Math.Max(2, typed.Length / 3))
            .OrderBy(match => match.Edits)
            .Select(match => match.Choice)
            .FirstOrDefault();
    }

    private static int Edits(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        for (var i = 1; i <= a.Length; i++)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= b.Length; j++)
            {
                var best = Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (a[i - 1] == b[j - 1] ? 0 : 1));
                (diagonal, row[j]) = (row[j], best);
            }
        }

        return row[^1];
    }
}
