using System.Globalization;
using System.Text.RegularExpressions;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Series.Calendars;

/// <summary>Time zones by the names that callers give them.</summary>
public static partial class Zones
{
    /// <summary>
    /// Reads an IANA name in any letter case, or an offset such as <c>+03:30</c> or <c>UTC-5</c>. Empty means UTC.
    /// </summary>
    /// <exception cref="ForecastingException">The text is neither.</exception>
    public static DateTimeZone Parse(string text)
    {
        text = text.Trim();
        if (text.ToUpperInvariant() is "" or "Z" or "UTC")
        {
            return DateTimeZone.Utc;
        }

        return FromOffset(text) ?? FromName(text) ?? throw Unknown(text);
    }

    /// <summary>The name that <see cref="Parse"/> reads back as the same zone.</summary>
    public static string Name(DateTimeZone zone) =>
        zone.Id.StartsWith("UTC", StringComparison.Ordinal) && zone.MaxOffset != Offset.Zero
            ? zone.MaxOffset.ToString("+HH:mm", CultureInfo.InvariantCulture)
            : zone.Id;

    private static DateTimeZone? FromOffset(string text)
    {
        var match = OffsetPattern().Match(text);
        var size = new TimeSpan(Number(match.Groups["hours"]), Number(match.Groups["minutes"]), 0);
        if (!match.Success || size > Offset.MaxValue.ToTimeSpan())
        {
            return null;
        }

        return DateTimeZone.ForOffset(Offset.FromTimeSpan(match.Groups["sign"].Value == "+" ? size : -size));
    }

    private static DateTimeZone? FromName(string text)
    {
        var zones = DateTimeZoneProviders.Tzdb;
        if (zones.GetZoneOrNull(text) is { } exact)
        {
            return exact;
        }

        var id = zones.Ids.FirstOrDefault(id => id.Equals(text, StringComparison.OrdinalIgnoreCase));
        return id is null ? null : zones[id];
    }

    private static ForecastingException Unknown(string text)
    {
        // An abbreviation is within a few keystrokes of too many others to earn a guess.
        const int LongestAbbreviation = 5;
        var ids = DateTimeZoneProviders.Tzdb.Ids;
        var city = $"/{text.Replace(' ', '_')}";
        var nearest = ids.FirstOrDefault(id => id.EndsWith(city, StringComparison.OrdinalIgnoreCase));
        nearest ??= text.Length > LongestAbbreviation ? Suggestion.Nearest(text, ids) : null;
        return new(
            Codes.UnknownTimeZone,
            $"'{text}' is not a time zone. {Suggestion.DidYouMean(nearest)}"
                + "Give an IANA name such as America/Toronto, or an offset such as +03:30."
        );
    }

    private static int Number(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(
        "^(?:UTC|GMT)? ?(?<sign>[-+−])(?<hours>[0-9]{1,2})(?::?(?<minutes>[0-5][0-9]))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OffsetPattern();
}
