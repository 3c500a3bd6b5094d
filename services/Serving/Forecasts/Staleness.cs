using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Serving.Forecasts;

/// <summary>Says when a series' readings are too old to stand for the present.</summary>
internal sealed class Staleness(ServingSettings settings, TimeProvider clock)
{
    /// <summary>A day's peak is known only once the day is over, so what rests on daily peaks may be this much older.</summary>
    public const int DailyGraceHours = 24;

    private const string Code = Codes.StaleData;

    public bool IsStale(long loadEnd, int graceHours = 0) =>
        clock.GetUtcNow().ToUnixTimeSeconds() - loadEnd > ((long)settings.StaleHours + graceHours) * 3600;

    /// <summary>The forecast, or a copy marked as a fallback if the readings that it knows are stale.</summary>
    public V1.Forecast Label(V1.Forecast forecast, long loadEnd)
    {
        var grace = forecast.Task == V1.ForecastTask.Holidays ? DailyGraceHours : 0;
        if (!IsStale(loadEnd, grace) || forecast.Findings.Any(finding => finding.Code == Code))
        {
            return forecast;
        }

        var end = Zones.Parse(forecast.TimeZone).Stamp(Instant.FromUnixTimeSeconds(loadEnd));
        var message =
            $"The last reading ends at {end}, over {settings.StaleHours + grace} h ago, so this forecast knows nothing since. Check the feed.";
        return new(forecast) { Fallback = true, Findings = { Finding.Warning(Code, message).ToContract() } };
    }
}
