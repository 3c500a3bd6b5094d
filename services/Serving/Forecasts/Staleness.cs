using Forecasting.Hosting;
using Forecasting.Series;
using NodaTime;

namespace Forecasting.Serving;

/// <summary>Says when a series' readings are too old to stand for the present.</summary>
internal sealed class Staleness(ServingSettings settings, TimeProvider clock)
{
    private const string Code = "STALE_DATA";

    public bool IsStale(long loadEnd) => clock.GetUtcNow().ToUnixTimeSeconds() - loadEnd > settings.StaleHours * 3600L;

    /// <summary>The forecast, or a copy marked as a fallback if the readings that it knows are stale.</summary>
    public V1.Forecast Label(V1.Forecast forecast, long loadEnd)
    {
        if (!IsStale(loadEnd) || forecast.Findings.Any(finding => finding.Code == Code))
        {
            return forecast;
        }

        var end = Zones.Parse(forecast.TimeZone).Stamp(Instant.FromUnixTimeSeconds(loadEnd));
        var message = $"The last reading ends at {end}, over {settings.StaleHours} h ago, so this forecast knows nothing since. Check the feed.";
        return new(forecast) { Fallback = true, Findings = { Finding.Warning(Code, message).ToContract() } };
    }
}
