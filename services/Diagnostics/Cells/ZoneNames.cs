using NodaTime;

namespace Forecasting.Diagnostics.Cells;

/// <summary>A name that files give their clock.</summary>
/// <param name="Text">As it is written.</param>
/// <param name="Hours">The offsets that it stands for in different countries, the most usual first.</param>
internal sealed record ZoneName(string Text, params double[] Hours)
{
    /// <summary>A neighbouring zone, or the same one in summer, lies within this distance.</summary>
    private const double NearHours = 1.5;

    /// <summary>For a name such as ET, the zone whose clock changes it follows.</summary>
    public string? ZoneId { get; init; }

    /// <summary>Whether its other meanings are about as common as the first.</summary>
    public bool IsAmbiguous { get; init; }

    /// <summary>The meaning that lies near the zone of the load, if one does.</summary>
    public Offset? OffsetNear(DateTimeZone? zone)
    {
        var local = zone?.GetZoneInterval(RecentMoment).StandardOffset.ToTimeSpan().TotalHours;
        var near = Hours.Where(hours => Math.Abs(hours - local ?? double.MaxValue) <= NearHours);
        return near.Select(hours => (Offset?)ToOffset(hours)).FirstOrDefault();
    }

    public Offset OffsetFor(DateTimeZone? zone) => OffsetNear(zone) ?? ToOffset(Hours[0]);

    /// <summary>Any recent moment serves to tell which part of the world a zone is in.</summary>
    public static Instant RecentMoment => Instant.FromUtc(2020, 1, 1, 0, 0);

    private static Offset ToOffset(double hours) => Offset.FromTimeSpan(TimeSpan.FromHours(hours));
}

/// <summary>Abbreviations and IANA names of zones, by keys small enough to keep with every row.</summary>
internal static class ZoneNames
{
    /// <summary>The key of a word that looks like a zone's name and is not a known one.</summary>
    public const short Unknown = -1;

    private static readonly ZoneName[] s_names =
    [
        .. Fixed(0, "UTC GMT Z WET"),
        .. Fixed(1, "CET MEZ WEST WAT"),
        .. Fixed(2, "CEST MESZ EET SAST CAT"),
        .. Fixed(3, "EEST MSK EAT TRT IDT"),
        .. Fixed(3.5, "IRST"),
        .. Fixed(4, "GST"),
        .. Fixed(4.5, "IRDT"),
        .. Fixed(5, "PKT"),
        .. Fixed(7, "ICT WIB"),
        .. Fixed(8, "AWST HKT SGT MYT PHT WITA"),
        .. Fixed(9, "JST KST WIT"),
        .. Fixed(9.5, "ACST"),
        .. Fixed(10, "AEST"),
        .. Fixed(10.5, "ACDT"),
        .. Fixed(11, "AEDT"),
        .. Fixed(12, "NZST"),
        .. Fixed(13, "NZDT"),
        .. Fixed(-2, "BRST"),
        .. Fixed(-2.5, "NDT"),
        .. Fixed(-3, "ADT BRT ART CLST"),
        .. Fixed(-3.5, "NST"),
        .. Fixed(-4, "EDT CLT"),
        .. Fixed(-5, "CDT COT PET"),
        .. Fixed(-6, "MDT"),
        .. Fixed(-7, "PDT"),
        .. Fixed(-8, "AKDT"),
        .. Fixed(-9, "AKST"),
        .. Fixed(-10, "HST"),
        new("BST", 1, 6),
        new("EST", -5, 10),
        new("MST", -7, 8),
        new("PST", -8, 8, 5),
        new("AST", -4, 3) { IsAmbiguous = true },
        new("CST", -6, 8, 9.5) { IsAmbiguous = true },
        new("IST", 5.5, 1, 2) { IsAmbiguous = true },
        .. Following("America/New_York", "ET EPT"),
        .. Following("America/Chicago", "CT CPT"),
        .. Following("America/Denver", "MT MPT"),
        .. Following("America/Los_Angeles", "PT PPT"),
    ];

    private static readonly Dictionary<string, short>.AlternateLookup<ReadOnlySpan<char>> s_keys = KeysOf(
        s_names.Select(name => name.Text),
        first: 1
    );

    private static readonly Lazy<Dictionary<string, short>.AlternateLookup<ReadOnlySpan<char>>> s_ianaKeys = new(() =>
        KeysOf(DateTimeZoneProviders.Tzdb.Ids, first: s_names.Length + 1)
    );

    /// <summary>The key of an abbreviation or an IANA name, or zero.</summary>
    public static short KeyOf(ReadOnlySpan<char> text)
    {
        var keys = text.Contains('/') ? s_ianaKeys.Value : s_keys;
        return keys.TryGetValue(text, out var key) ? key : default;
    }

    public static ZoneName Of(short key)
    {
        if (key <= s_names.Length)
        {
            return s_names[key - 1];
        }

        var id = DateTimeZoneProviders.Tzdb.Ids[key - s_names.Length - 1];
        return new(id) { ZoneId = id };
    }

    public static ZoneName? Find(string text) => KeyOf(text) is > 0 and var key ? Of(key) : null;

    private static IEnumerable<ZoneName> Fixed(double hours, string names) =>
        names.Split(' ').Select(name => new ZoneName(name, hours));

    private static IEnumerable<ZoneName> Following(string zoneId, string names) =>
        names.Split(' ').Select(name => new ZoneName(name) { ZoneId = zoneId });

    private static Dictionary<string, short>.AlternateLookup<ReadOnlySpan<char>> KeysOf(
        IEnumerable<string> names,
        int first
    ) =>
        names
            .Index()
            .ToDictionary(name => name.Item, name => (short)(first + name.Index), StringComparer.OrdinalIgnoreCase)
            .GetAlternateLookup<ReadOnlySpan<char>>();
}
