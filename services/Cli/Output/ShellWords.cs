namespace Forecasting.Cli.Output;

/// <summary>Writes arguments so that they can be pasted into a POSIX shell.</summary>
internal static class ShellWords
{
    private const string HarmlessMarks = "-_./:=,+";

    public static string Quote(string word)
    {
        var isPlain = word.Length > 0 && word.All(IsHarmless);
        return isPlain ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }

    private static bool IsHarmless(char letter) =>
        char.IsLetterOrDigit(letter) || HarmlessMarks.Contains(letter, StringComparison.Ordinal);
}
