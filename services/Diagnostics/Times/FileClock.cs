using System.Runtime.InteropServices;
using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Intake;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Times;

/// <summary>
/// Settles the clock of a file's stamps, from the caller's options and from what the file says of itself.
/// </summary>
internal sealed class FileClock(RawFile file, ReadJob job)
{
    private readonly bool _isWeather = file.Layout.Role == FileRole.Weather;

    /// <summary>The request's field that sets this file's clock.</summary>
    public string Field => _isWeather ? "weather_clock" : "clock";

    /// <summary>
    /// The caller's clock for this very file. A side file takes the load's only if it names none itself.
    /// </summary>
    private DateTimeZone? Given =>
        file.Layout.Role switch
        {
            FileRole.Weather => job.WeatherClock,
            FileRole.Load => job.Clock,
            _ => null,
        };

    /// <summary>The zone by which a name with several meanings is understood.</summary>
    private DateTimeZone? Nearby => Given ?? job.Clock ?? job.Zone ?? job.AssumedZone;

    /// <summary>
    /// Gives stamps the offsets that their abbreviations stand for, and returns any clock that was named.
    /// </summary>
    public DateTimeZone? Settle()
    {
        var onStamps = ResolveNamesOnStamps();
        return Given ?? onStamps ?? Stated() ?? job.Clock;
    }

    /// <summary>Returns the zone of a name such as ET, which gives no offset by itself.</summary>
    private DateTimeZone? ResolveNamesOnStamps()
    {
        var minutesByKey = new Dictionary<short, int?>();
        foreach (var times in file.Groups.SelectMany(group => new[] { group.Times, group.Issued }))
        {
            foreach (ref var time in CollectionsMarshal.AsSpan(times))
            {
                var key = time.Clock.ZoneKey;
                if (key == 0)
                {
                    continue;
                }

                if (!minutesByKey.TryGetValue(key, out var minutes))
                {
                    minutes = OffsetMinutes(key, time.Row);
                    minutesByKey.Add(key, minutes);
                }

                time = minutes is null ? time : time with { Clock = time.Clock.WithOffset(minutes.Value) };
            }
        }

        var zoneId = minutesByKey
            .Keys.Where(key => key > 0)
            .Select(key => ZoneNames.Of(key).ZoneId)
            .OfType<string>()
            .FirstOrDefault();
        return zoneId is null ? null : Zones.Parse(zoneId);
    }

    private int? OffsetMinutes(short key, int row)
    {
        if (key != ZoneNames.Unknown)
        {
            var name = ZoneNames.Of(key);
            return name.ZoneId is null ? OffsetOf(name).Seconds / NodaConstants.SecondsPerMinute : null;
        }

        if (Given is null)
        {
            Doubt($"{file.Table.At(row)}: the zone named after the time is not a known one, and was passed over.");
        }

        return null;
    }

    private Offset OffsetOf(ZoneName name)
    {
        var offset = name.OffsetFor(Nearby);
        if (name.IsAmbiguous && name.OffsetNear(Nearby) is null)
        {
            Doubt($"{file.Table.Name}: {name.Text} names several zones, and is taken to be {offset:+HH:mm}.");
        }

        return offset;
    }

    private DateTimeZone? Stated()
    {
        var firstTime = file.Groups.First().Times[0].Clock;
        if (
            !firstTime.Has(ClockTraits.HasTime)
            || firstTime.Has(ClockTraits.HasOffset)
            || file.Layout.Clock is not { } stated
        )
        {
            return null;
        }

        var zone = stated.Zone ?? ZoneOf(stated.Name!);
        if (stated.Zone is null && IsFarFromLoad(zone))
        {
            var doubt =
                $"{file.Table.Name} says '{stated.Text}', which is far from {job.Zone!.Id}, "
                + "and was read on the latter's "
                + $"clock. If the file is right, give `{Field}={Zones.Name(zone)}`.";
            job.Findings.Add(Finding.Warning(Codes.ClockDoubtful, doubt));
            return null;
        }

        var message =
            $"{file.Table.Name} says '{stated.Text}', so its times are read on the clock of {Zones.Name(zone)}. "
            + $"`{Field}` changes that.";
        job.Findings.Add(Finding.Info(Codes.ClockFromFile, message));
        return zone;
    }

    /// <summary>
    /// An operator publishes its load on its own clock or a neighbour's, while weather comes from anywhere.
    /// </summary>
    private bool IsFarFromLoad(DateTimeZone zone)
    {
        const int FarthestHours = 3;
        var apart = job.Zone?.GetUtcOffset(ZoneName.RecentMoment) - zone.GetUtcOffset(ZoneName.RecentMoment);
        return !_isWeather && Math.Abs(apart?.Seconds ?? 0) > FarthestHours * NodaConstants.SecondsPerHour;
    }

    /// <summary>
    /// An abbreviation in a heading often means the local time all year, so the load's zone wins where it fits.
    /// </summary>
    private DateTimeZone ZoneOf(ZoneName name)
    {
        var named = name.ZoneId is null ? DateTimeZone.ForOffset(OffsetOf(name)) : Zones.Parse(name.ZoneId);
        if (job.Zone is not { } local)
        {
            return named;
        }

        var year = Math.Clamp(
            (int)file.Groups.First().Times[0].Date.Year,
            DateParser.EarliestLikelyYear,
            DateParser.LatestLikelyYear
        );
        Instant[] seasons = [Instant.FromUtc(year, 1, 15, 0, 0), Instant.FromUtc(year, 7, 15, 0, 0)];
        var sharedSeasons = seasons.Count(time => named.GetUtcOffset(time) == local.GetUtcOffset(time));
        if (sharedSeasons == 1 && name.ZoneId is null)
        {
            var message =
                $"{file.Table.Name} says '{name.Text}', which is taken to follow the clock changes of {local.Id}. "
                + $"If its times keep that one offset all year, give `{Field}={Zones.Name(named)}`.";
            job.Findings.Add(Finding.Warning(Codes.ClockDoubtful, message));
            return local;
        }

        return sharedSeasons == seasons.Length ? local : named;
    }

    private void Doubt(string what) =>
        job.Findings.Add(Finding.Warning(Codes.ClockDoubtful, $"{what} Give `{Field}` to say which clock is meant."));
}
