using Forecasting.Diagnostics.Cells;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using NodaTime;
using NodaTime.TimeZones;

namespace Forecasting.Diagnostics.Times;

/// <summary>The offset that a row was stamped with, east of UTC, and the start of that row.</summary>
internal readonly record struct SeenOffset(Instant Time, int Minutes)
{
    public Offset Offset => Offset.FromSeconds(Minutes * NodaConstants.SecondsPerMinute);
}

/// <summary>Finds the zone of a series from its stamps' offsets, when the caller gave none.</summary>
internal static class ZoneGuess
{
    private const string Remedy =
        "Give `time_zone`, such as America/Toronto, so that days, weekends and clock changes fall where they do for "
        + "the load's users.";

    private const int LargestOffsetHours = 18;

    /// <summary>Tried first, since many small zones keep the same clock as one of these.</summary>
    private static readonly string[] s_wellKnown =
    [
        "America/New_York",
        "America/Chicago",
        "America/Denver",
        "America/Los_Angeles",
        "America/Halifax",
        "America/Sao_Paulo",
        "Europe/London",
        "Europe/Berlin",
        "Europe/Athens",
        "Australia/Sydney",
        "Australia/Adelaide",
        "Pacific/Auckland",
    ];

    /// <summary>A row at a clock change may carry the offset of either of its ends.</summary>
    private static readonly int[] s_minutesAround = [-30, 0, 30, 60];

    /// <summary>The offset at the ends of each run of rows that share one.</summary>
    public static List<SeenOffset> Offsets(List<WrittenTime> written, Instant[] times, bool areEnds)
    {
        var seen = new List<SeenOffset>();
        for (var row = 0; row < written.Count; row++)
        {
            var minutes = written[row].Clock.OffsetMinutes;
            var isInsideRun = Continues(row, row - 1) && Continues(row, row + 1);
            if (!isInsideRun && written[row].Clock.Has(ClockTraits.HasOffset) && times[row] != WallClock.Skipped)
            {
                seen.Add(new(times[row] + Duration.FromMinutes(areEnds ? 30 : 0), minutes));
            }
        }

        return seen;

        bool Continues(int row, int other) =>
            other >= 0
            && other < written.Count
            && written[other].Clock.OffsetMinutes == written[row].Clock.OffsetMinutes
            && written[other].Date.Year == written[row].Date.Year;
    }

    /// <param name="offsets">The offsets seen.</param>
    /// <param name="named">The clock that the caller or the file named, if any.</param>
    /// <param name="forForecast">Whether the days to come matter, which past offsets cannot tell.</param>
    /// <param name="findings">Receives what was assumed.</param>
    public static DateTimeZone From(
        List<SeenOffset> offsets,
        DateTimeZone? named,
        bool forForecast,
        List<Finding> findings
    )
    {
        const string Taken = "No time zone was given, so local time is taken to be";
        if (offsets.Exists(seen => Math.Abs(seen.Minutes) > LargestOffsetHours * NodaConstants.MinutesPerHour))
        {
            throw new ForecastingException(
                Codes.InvalidTime,
                $"A stamp's offset is more than {LargestOffsetHours} hours from UTC. "
                    + "Correct it, or write a range with spaces, as 19:00 - 20:00."
            );
        }

        if (offsets.DistinctBy(seen => seen.Minutes).Count() <= 1)
        {
            var zone = offsets.Count > 0 ? DateTimeZone.ForOffset(offsets[0].Offset) : named ?? DateTimeZone.Utc;
            findings.Add(Finding.Info(Codes.TimeZoneAssumed, $"{Taken} {Zones.Name(zone)}. {Remedy}"));
            return zone;
        }

        var match = s_wellKnown
            .Concat(TzdbDateTimeZoneSource.Default.ZoneLocations!.Select(place => place.ZoneId))
            .Select(id => DateTimeZoneProviders.Tzdb[id])
            .FirstOrDefault(zone => offsets.TrueForAll(seen => Fits(zone, seen)));
        if (forForecast)
        {
            var example = match is null ? "" : $"; {match.Id} fits the file";
            var message =
                $"The file's offsets change, and only its zone can say when they next will. Give `time_zone`{example}.";
            throw new ForecastingException(Codes.TimeZoneNeeded, message) { Field = "options.time_zone" };
        }

        findings.Add(
            match is null
                ? Finding.Warning(Codes.TimeZoneAssumed, $"{Taken} UTC, since none fits the file's offsets. {Remedy}")
                : Finding.Info(
                    Codes.TimeZoneAssumed,
                    $"{Taken} that of {match.Id}, which fits the file's offsets. `time_zone` names another."
                )
        );
        return match ?? DateTimeZone.Utc;
    }

    private static bool Fits(DateTimeZone zone, SeenOffset seen) =>
        Array.Exists(s_minutesAround, minutes =>
            zone.GetUtcOffset(seen.Time + Duration.FromMinutes(minutes)) == seen.Offset
        );
}
