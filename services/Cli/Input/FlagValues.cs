using System.Globalization;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Cli.Input;

/// <summary>Reads the values of the reading flags. A name may be cut short as long as only one fits.</summary>
internal static class FlagValues
{
    private static readonly string[] s_days = NamesOf<NodaTime.IsoDayOfWeek>();

    private static readonly string[] s_months =
    [
        .. CultureInfo.InvariantCulture.DateTimeFormat.MonthNames[..12].Select(name => name.ToLowerInvariant()),
    ];

    /// <summary>A member of a contract's enum, whose zero stands for an absent flag.</summary>
    public static T Choice<T>(string flag, string? text)
        where T : struct, Enum => text is null ? default : Enum.GetValues<T>()[Position(flag, text, NamesOf<T>())];

    public static IEnumerable<int> Weekdays(string flag, string? text) =>
        text?.Split(',', '-', '+').Select(day => Position(flag, day, s_days)) ?? [];

    /// <summary>A month's number, or zero for an absent flag.</summary>
    public static int Month(string flag, string? text)
    {
        if (text is null)
        {
            return 0;
        }

        return int.TryParse(text, out var number) && number is >= 1 and <= 12 ? number : Position(flag, text, s_months);
    }

    public static (int First, int Last) Season(string flag, string? text) =>
        text?.Split('-', 2) is { } months ? (Month(flag, months[0]), Month(flag, months[^1])) : default;

    /// <summary>The minutes of a step, or null for an absent flag.</summary>
    public static int? StepMinutes(string? text) =>
        text?.Trim().ToLowerInvariant() switch
        {
            null => null,
            "15m" or "15min" => 15,
            "30m" or "30min" => 30,
            "1h" or "60m" or "60min" => 60,
            _ => throw Invalid($"--step does not take '{text}'. Choose from: 15m, 30m, 1h."),
        };

    public static ColumnRole Column(string text)
    {
        if (text.Split('=', 2) is not [{ Length: > 0 } role, { Length: > 0 } name])
        {
            throw Invalid($"--column takes ROLE=NAME, such as load=Demand, not '{text}'.");
        }

        return new() { Role = role, Name = name };
    }

    /// <summary>The names of an enum's members after its zero.</summary>
    private static string[] NamesOf<T>()
        where T : struct, Enum => [.. Enum.GetNames<T>().Skip(1).Select(name => name.ToLowerInvariant())];

    /// <summary>The place, counted from 1, of the one name that starts with the text.</summary>
    private static int Position(string flag, string text, string[] names)
    {
        var start = text.Trim().TrimStart('°');
        var matches = Array.FindAll(names, name => name.StartsWith(start, StringComparison.OrdinalIgnoreCase));
        if (start.Length == 0 || matches.Length != 1)
        {
            throw Invalid($"{flag} does not take '{text}'. {Suggestion.For(text, names)}");
        }

        return Array.IndexOf(names, matches[0]) + 1;
    }

    private static ForecastingException Invalid(string message) => new(Codes.InvalidFlag, message);
}
