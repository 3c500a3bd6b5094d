using System.Globalization;
using System.Text.RegularExpressions;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Series.Calendars;

/// <summary>Time zones by the names that callers give them.</summary>
public static partial class Zones
{
    /// <summary>Reads an IANA name in any letter case, or an offset such as <c>+03:30</c> or <c>UTC-5</c>. Empty means UTC.</summary>
    /// <exception cref="ForecastingException">The text is neither.</exception>
    public static DateTimeZone Parse(string text)
    {
        text = text.Trim();
        if (text.ToUpperInvariant() is "" or "Z" or "UTC")
        {
            return DateTimeZone.Utc;
        }

        var zones = DateTimeZoneProviders.Tzdb;
        if (OffsetPattern().Match(text) is { Success: true } offset)
        {
            var minutes = (Number(offset.Groups["hours"]) * 60) + Number(offset.Groups["minutes"]);
            if (minutes <= 18 * 60)
            {
                return DateTimeZone.ForOffset(
                    Offset.FromSeconds((offset.Groups["sign"].Value == "+" ? 60 : -60) * minutes)
                );
            }
        }
        else if (zones.GetZoneOrNull(text) is { } zone)
        {
            return zone;
        }
        else if (zones.Ids.FirstOrDefault(id => id.Equals(text, StringComparison.OrdinalIgnoreCase)) is { } id)
        {
            return zones[id];
        }

        var nearest = zones.Ids.FirstOrDefault(id =>
            id.EndsWith("/" + text.Replace(' ', '_'), StringComparison.OrdinalIgnoreCase)
        ) ?? (text.Length > 5 ? Suggestion.Nearest(text, zones.Ids) : null);
        throw new ForecastingException(
            Codes.UnknownTimeZone,
            $"'{text}' is not a time zone. {(nearest is null ? "" : $"Did you mean '{nearest}'? ")}"
                + "Give an IANA name such as America/Toronto, or an offset such as +03:30."
        );
    }

    /// <summary>The name that <see cref="Parse"/> reads back as the same zone.</summary>
    public static string Name(DateTimeZone zone) =>
        zone.Id.StartsWith("UTC", StringComparison.Ordinal) && zone.MaxOffset != Offset.Zero
            ? zone.MaxOffset.ToString("+HH:mm", CultureInfo.InvariantCulture)
            : zone.Id;

    private static int Number(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(
        "^(?:UTC|GMT)? ?(?<sign>[-+−])(?<hours>[0-9]{1,2})(?::?(?<minutes>[0-5][0-9]))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OffsetPattern();
}
