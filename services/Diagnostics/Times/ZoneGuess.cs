using Forecasting.Diagnostics.Cells;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using NodaTime;
using NodaTime.TimeZones;

namespace Forecasting.Diagnostics.Times;

/// <summary>Finds the zone of a series from its stamps' offsets, when the caller gave none.</summary>
internal static class ZoneGuess
{
    /// <summary>Tried first, since many small zones keep the same clock as one of these.</summary>
    private static readonly string[] WellKnown =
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

    /// <summary>The offset in force at the ends of each run of rows that share one.</summary>
    public static List<(long Time, int OffsetSeconds)> Offsets(List<Stamp> stamps, long[] times, bool areEnds)
    {
        var seen = new List<(long, int)>();
        for (var row = 0; row < stamps.Count; row++)
        {
            var offset = stamps[row].OffsetMinutes;
            if (
                (
                    row == 0
                    || row == stamps.Count - 1
                    || offset != stamps[row - 1].OffsetMinutes
                    || offset != stamps[row + 1].OffsetMinutes
                )
                && stamps[row].Has(StampTraits.HasOffset)
                && times[row] != WallClock.Skipped
            )
            {
                seen.Add((times[row] + (areEnds ? Stamp.HourSeconds / 2 : 0), offset * 60));
            }
        }

        return seen;
    }

    /// <param name="offsets">The offsets seen.</param>
    /// <param name="named">The clock that the caller or a header named, if any.</param>
    /// <param name="forForecast">Whether the days to come matter, which past offsets cannot tell.</param>
    /// <param name="findings">Receives what was assumed.</param>
    public static DateTimeZone From(
        List<(long Time, int OffsetSeconds)> offsets,
        DateTimeZone? named,
        bool forForecast,
        List<Finding> findings
    )
    {
        const string Remedy =
            "Give --timezone, such as America/Toronto, so that days, weekends and clock changes fall where they do for the load's users.";
        var distinct = offsets.Select(seen => seen.OffsetSeconds).Distinct().ToList();
        if (distinct.Exists(seconds => Math.Abs(seconds) > 18 * 3600))
        {
            throw new ForecastingException(
                Codes.InvalidTime,
                "A stamp's offset is more than 18 hours from UTC. Correct it, or write a range with spaces, as 19:00 - 20:00."
            );
        }

        if (distinct.Count <= 1)
        {
            var zone = distinct is [var only]
                ? DateTimeZone.ForOffset(Offset.FromSeconds(only))
                : named ?? DateTimeZone.Utc;
            findings.Add(
                Finding.Info(
                    Codes.TimeZoneAssumed,
                    $"No time zone was given, so local time is taken to be {Zones.Name(zone)}. {Remedy}"
                )
            );
            return zone;
        }

        bool Fits(DateTimeZone zone, (long Time, int OffsetSeconds) seen) =>
            Array.Exists([-1800, 0, 1800], shift =>
                zone.GetUtcOffset(Instant.FromUnixTimeSeconds(seen.Time + shift)).Seconds == seen.OffsetSeconds
            )
            || zone.GetUtcOffset(Instant.FromUnixTimeSeconds(seen.Time + 3600)).Seconds == seen.OffsetSeconds;
        var match = WellKnown
            .Concat(TzdbDateTimeZoneSource.Default.ZoneLocations!.Select(place => place.ZoneId))
            .Select(id => DateTimeZoneProviders.Tzdb[id])
            .FirstOrDefault(zone => offsets.TrueForAll(seen => Fits(zone, seen)));
        if (forForecast)
        {
            throw new ForecastingException(
                Codes.TimeZoneNeeded,
                $"The file's offsets change, and only its zone can say when they next will. Give --timezone{(match is null ? "" : $"; {match.Id} fits the file")}."
            )
            {
                Field = "options.time_zone",
            };
        }

        findings.Add(
            match is null
                ? Finding.Warning(
                    Codes.TimeZoneAssumed,
                    $"No time zone was given and none fits the file's offsets, so local time is taken to be UTC. {Remedy}"
                )
                : Finding.Info(
                    Codes.TimeZoneAssumed,
                    $"No time zone was given, so local time is taken to be that of {match.Id}, which fits the file's offsets. --timezone names another."
                )
        );
        return match ?? DateTimeZone.Utc;
    }
}
