using System.Globalization;
using System.Text.RegularExpressions;
using Forecasting.Diagnostics.Cells;
using Forecasting.Series.Calendars;
using NodaTime;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>The clock that a file says its times are on, in a header or in the lines above it.</summary>
/// <param name="Text">The words that say so.</param>
/// <param name="Zone">The clock, where the words leave no doubt.</param>
/// <param name="Name">
/// Otherwise an abbreviation such as EST, which people also write for the local time all year.
/// </param>
internal sealed partial record StatedClock(string Text, DateTimeZone? Zone, ZoneName? Name = null)
{
    private const string WrittenOffset = "(?:UTC|GMT) ?[-+](?:1[0-4]|0?[0-9])(?::?[0-5][0-9])?(?![0-9])";
    private const int LargestOffsetHours = 14;

    /// <summary>A zone that keeps each pair of winter and summer time, by the name of its summer time.</summary>
    private static readonly Dictionary<string, string> s_zonesBySummerTime = new()
    {
        ["BST"] = "Europe/London",
        ["WEST"] = "Europe/Lisbon",
        ["CEST"] = "Europe/Berlin",
        ["MESZ"] = "Europe/Berlin",
        ["EEST"] = "Europe/Athens",
        ["EDT"] = "America/New_York",
        ["CDT"] = "America/Chicago",
        ["MDT"] = "America/Denver",
        ["PDT"] = "America/Los_Angeles",
        ["AEDT"] = "Australia/Sydney",
    };

    /// <summary>Abbreviations that are also words, or stand for something else, count only on their own.</summary>
    private static readonly string[] s_alsoWords = ["ART", "CAT", "EAT", "GST", "PET", "WEST", "WET", "WIT"];

    /// <summary>Whether a header names UTC or an offset from it.</summary>
    public static bool NamesUtc(string header) => Utc().IsMatch(header);

    public static StatedClock? InHeader(string header) => InText(header);

    /// <summary>
    /// From a field such as <c>timezone</c> or <c>utc_offset_seconds</c>, or else a sentence about the times.
    /// </summary>
    public static StatedClock? InTitles(IReadOnlyList<string[]> rows)
    {
        // Open-Meteo names a zone beside its offset, but keeps that one offset through clock changes.
        var fields = Fields(rows).Where(field => ZoneField().IsMatch(field.Key));
        var stated = fields
            .OrderByDescending(field => field.Key.Contains("seconds", StringComparison.OrdinalIgnoreCase))
            .Select(field => OfField(field.Key, field.Value));
        var sentences = rows.Select(row => string.Join(' ', row))
            .Where(line => AboutTimes().IsMatch(line) && !AboutIssue().IsMatch(line));
        return stated.Concat(sentences.Select(InText)).FirstOrDefault(clock => clock is not null);
    }

    /// <summary>Each cell as a key, with what follows its colon, the cell beside it and the cell below it.</summary>
    private static IEnumerable<(string Key, string Value)> Fields(IReadOnlyList<string[]> rows)
    {
        foreach (var (index, row) in rows.Index())
        {
            var below = rows.ElementAtOrDefault(index + 1) ?? [];
            foreach (var (column, cell) in row.Index())
            {
                var parts = cell.TrimStart('#', ' ').Split([':', '='], 2, StringSplitOptions.TrimEntries);
                string?[] values =
                [
                    parts.ElementAtOrDefault(1),
                    row.ElementAtOrDefault(column + 1),
                    below.ElementAtOrDefault(column),
                ];
                foreach (var value in values.OfType<string>())
                {
                    yield return (parts[0], value);
                }
            }
        }
    }

    private static StatedClock? OfField(string key, string value)
    {
        if (BareOffset().IsMatch(value))
        {
            return new($"{key} {value}", Zones.Parse(value));
        }

        if (!double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            return InText(value);
        }

        var isSeconds = key.Contains("seconds", StringComparison.OrdinalIgnoreCase);
        var seconds = isSeconds ? number : number * NodaConstants.SecondsPerHour;
        var isOffset = Math.Abs(seconds) <= LargestOffsetHours * NodaConstants.SecondsPerHour;
        return isOffset ? new($"{key} {value}", DateTimeZone.ForOffset(Offset.FromSeconds((int)seconds))) : null;
    }

    private static StatedClock? InText(string text)
    {
        var places = IanaName().Matches(text).Select(match => DateTimeZoneProviders.Tzdb.GetZoneOrNull(match.Value));
        if (places.FirstOrDefault(zone => zone is not null) is { } place)
        {
            return new(place.Id, place);
        }

        if (NamedOffset().Match(text) is { Success: true } offset)
        {
            // Windows names a zone by its offset in winter, as in "(UTC-05:00) Eastern Time".
            var fixedZone = Zones.Parse(offset.Value);
            var name = new ZoneName(offset.Value, fixedZone.MaxOffset.ToTimeSpan().TotalHours);
            return WindowsName().IsMatch(text) ? new(offset.Value, null, name) : new(offset.Value, fixedZone);
        }

        if (
            Pair().Match(text) is { Success: true } pair
            && s_zonesBySummerTime.TryGetValue(pair.Groups[1].Value, out var id)
        )
        {
            return new(pair.Value, null, new(pair.Value) { ZoneId = id });
        }

        if (Utc().Match(text) is { Success: true } utc)
        {
            return new(utc.Value, DateTimeZone.Utc);
        }

        var words = Abbreviation().Matches(text).Select(match => match.Value.ToUpperInvariant());
        var plausible = words.Where(word => word == text || !s_alsoWords.Contains(word));
        var known = plausible.Select(ZoneNames.Find).FirstOrDefault(found => found is not null);
        return known is null ? null : new(known.Text, null, known);
    }

    [GeneratedRegex(
        @"^(time[ _-]?zone|tz|zeitzone|(utc|gmt)[ _-]?offset([ _(]+(seconds|hours)\)?)?)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex ZoneField();

    [GeneratedRegex(
        @"\b(times?|timestamps?|time ?zone|hours|dates?)\b|\bin (UTC|GMT)\b|\((UTC|GMT)[-+:0-9 ]*\)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex AboutTimes();

    /// <summary>A line that says when the file was made, whose clock need not be that of the data.</summary>
    [GeneratedRegex(
        @"(?<![-+0-9])[0-9]{1,2}:[0-9]{2}|"
            + @"creat|generat(ed|ion ?time)|updat|download|export|issu|retriev|print|\bnot\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex AboutIssue();

    [GeneratedRegex(@"\b[A-Z][a-z]+(/[A-Z][A-Za-z_-]+)+")]
    private static partial Regex IanaName();

    [GeneratedRegex($@"\({WrittenOffset}\) \p{{L}}")]
    private static partial Regex WindowsName();

    [GeneratedRegex(WrittenOffset, RegexOptions.IgnoreCase)]
    private static partial Regex NamedOffset();

    [GeneratedRegex("^[-+](1[0-4]|0[0-9]):?[0-5][0-9]$")]
    private static partial Regex BareOffset();

    [GeneratedRegex(@"\b[A-Z]{3,4} ?/ ?([A-Z]{3,4})\b")]
    private static partial Regex Pair();

    [GeneratedRegex("(?<![A-Z])(UTC|GMT)(?![A-Z])|(?<![A-Za-z])(utc|gmt)(?![a-z])|(Utc|Gmt)(?![a-z])")]
    private static partial Regex Utc();

    /// <summary>Three or four capitals, or two in brackets. In lower case, only after an underscore.</summary>
    [GeneratedRegex(@"(?<![A-Za-z])[A-Z]{3,4}(?![A-Za-z])|(?<=\()[A-Z]{2}(?=\))|(?<=_)[a-z]{3,4}$")]
    private static partial Regex Abbreviation();
}
