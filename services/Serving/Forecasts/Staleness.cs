using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.Serving.Store;
using NodaTime;

namespace Forecasting.Serving.Forecasts;

/// <summary>Says when a series' usable readings are too old to stand for the present.</summary>
internal sealed class Staleness(ServingSettings settings, TimeProvider clock)
{
    /// <summary>
    /// A day's peak is known only once the day is over, so what rests on daily peaks may be this much older.
    /// </summary>
    private static readonly Duration s_dailyGrace = Duration.FromDays(1);

    /// <summary>Hours whose usable load ends before this are stale now.</summary>
    public Instant HoursStaleBefore => Before(Limit);

    /// <summary>Daily peaks whose load ends before this are stale now.</summary>
    public Instant DaysStaleBefore => Before(Limit + s_dailyGrace);

    // The setting has no upper bound, and Noda Time's durations do.
    private Duration Limit => Duration.FromHours(Math.Min(settings.StaleHours, Duration.MaxValue.TotalHours / 2));

    public static bool IsLabelled(V1.Forecast forecast) =>
        forecast.Findings.Any(finding => finding.Code == Codes.StaleData);

    public bool IsStale(Instant end) => end < HoursStaleBefore;

    /// <summary>The forecast, or a copy marked as a fallback if the readings that it knows are stale.</summary>
    /// <param name="forecast">The forecast.</param>
    /// <param name="usableEnd">The end of the last reading that it could use.</param>
    public V1.Forecast Label(V1.Forecast forecast, Instant usableEnd)
    {
        var limit = forecast.Task == V1.ForecastTask.Holidays ? Limit + s_dailyGrace : Limit;
        if (usableEnd >= Before(limit) || IsLabelled(forecast))
        {
            return forecast;
        }

        var end = Zones.Parse(forecast.TimeZone).Stamp(usableEnd);
        var message =
            $"The last usable reading ends at {end}, over {limit.TotalHours} h ago, "
            + "so this forecast knows nothing since. Check the meter and the feed.";
        return new(forecast) { Fallback = true, Findings = { Finding.Warning(Codes.StaleData, message).ToContract() } };
    }

    private Instant Before(Duration age)
    {
        var now = clock.Now().AsStored();
        return age < now - Instant.MinValue ? now - age : Instant.MinValue;
    }
}
