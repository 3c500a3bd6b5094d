using System.Globalization;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Cli.Input;

/// <summary>Reads the values of the reading flags. A name may be cut short as long as only one fits.</summary>
internal static class FlagValues
{
    private static readonly string[] Days =
    [
        "monday",
        "tuesday",
        "wednesday",
        "thursday",
        "friday",
        "saturday",
        "sunday",
    ];
    private static readonly string[] Months =
    [
        .. CultureInfo.InvariantCulture.DateTimeFormat.MonthNames[..12].Select(name => name.ToLowerInvariant()),
    ];

    /// <summary>A member of a contract's enum, whose zero stands for an absent flag.</summary>
    public static T Choice<T>(string flag, string? text)
        where T : struct, Enum =>
        text is null
            ? default
            : Enum.GetValues<T>()[
                Number(flag, text, [.. Enum.GetNames<T>().Skip(1).Select(name => name.ToLowerInvariant())])
            ];

    public static IEnumerable<int> Weekdays(string flag, string? text) =>
        text?.Split(',', '-', '+').Select(day => Number(flag, day, Days)) ?? [];

    public static int Month(string flag, string? text) =>
        text is null ? 0
        : int.TryParse(text, out var number) && number is >= 1 and <= 12 ? number
        : Number(flag, text, Months);

    public static (int First, int Last) Season(string flag, string? text) =>
        text?.Split('-', 2) is { } months ? (Month(flag, months[0]), Month(flag, months[^1])) : default;

    public static ColumnRole Column(string text) =>
        text.Split('=', 2) is [{ Length: > 0 } role, { Length: > 0 } name]
            ? new() { Role = role, Name = name }
            : throw new ForecastingException(
                Codes.InvalidFlag,
                $"--column takes ROLE=NAME, such as load=Demand, not '{text}'."
            );

    private static int Number(string flag, string text, string[] names) =>
        Array.FindAll(names, name => name.StartsWith(text.Trim().TrimStart('°'), StringComparison.OrdinalIgnoreCase))
            is [var only]
        && text.Trim().Length > 0
            ? Array.IndexOf(names, only) + 1
            : throw new ForecastingException(
                Codes.InvalidFlag,
                $"{flag} does not take '{text}'. {Suggestion.For(text, names)}"
            );
}
