using System.Globalization;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Weather;
using NodaTime;

namespace Forecasting.Diagnostics.Weather.Feed;

/// <summary>Gathers a place's weather from the provider's archive and its forecast.</summary>
internal sealed class StationFetcher(OpenMeteoClient client, TimeProvider clock)
{
    /// <summary>The most days that the provider forecasts, counting today.</summary>
    public const int ForecastDays = 16;

    /// <summary>
    /// The archive's reanalysis lags by five days, so the last week is taken from the forecast's past.
    /// </summary>
    private const int RecentDays = 7;

    /// <summary>This many years count as 130 calls, well within the free service's 600 a minute.</summary>
    private const int YearsPerCall = 10;

    private static readonly LocalDate s_firstArchived = new(1940, 1, 1);

    public Instant Now => Instant.FromUnixTimeSeconds(clock.Now().ToUnixTimeSeconds());

    /// <summary>The station that a feed gives.</summary>
    /// <param name="id">The station's name.</param>
    /// <param name="place">Where it is.</param>
    /// <param name="wanted">The hours wanted. The whole forecast is fetched if they reach the last week.</param>
    /// <param name="cancellation">Stops the calls.</param>
    /// <returns>Its past and coming hours alike, as measured values.</returns>
    public async Task<Station> FetchAsync(string id, V1.Location place, Interval wanted, CancellationToken cancellation)
    {
        var today = Now.InUtc().Date;
        var firstRecent = today.PlusDays(-RecentDays);
        var first = LocalDate.Max(wanted.Start.InUtc().Date, s_firstArchived);
        var last = wanted.End.InUtc().Date;
        var query = string.Create(
            CultureInfo.InvariantCulture,
            $"latitude={place.Latitude:0.####}&longitude={place.Longitude:0.####}&{OpenMeteoHours.Query}"
        );

        // The free service runs one request of a caller at a time.
        var answers = new List<OpenMeteoHours>();
        var lastArchived = LocalDate.Min(last, firstRecent.PlusDays(-1));
        var from = first;
        while (from <= lastArchived)
        {
            var to = LocalDate.Min(from.PlusYears(YearsPerCall), lastArchived);
            var path = $"v1/archive?{query}&start_date={from.Iso()}&end_date={to.Iso()}";
            answers.Add(await client.GetAsync("archive-api", path, cancellation));
            from = to.PlusDays(1);
        }

        if (last >= firstRecent)
        {
            var pastDays = Math.Clamp(Period.DaysBetween(first, today), 0, RecentDays);
            var path = $"v1/forecast?{query}&past_days={pastDays}&forecast_days={ForecastDays}";
            answers.Add(await client.GetAsync("api", path, cancellation));
        }

        var measured = InputNames.Weather.ToDictionary(
            variable => variable,
            variable =>
                answers.SelectMany(answer => answer.Variables[variable]).DistinctBy(sample => sample.Start).ToArray()
        );
        return new Station(id) { Measured = measured }.MeasuredWithin(new(wanted.Start, null));
    }

    /// <summary>
    /// A fetched station whose hours that are not over are a forecast, issued at the time of fetching.
    /// </summary>
    public Station IssuedNow(Station fetched)
    {
        var now = Now;
        var hour = Step.Hour.StartOf(now, DateTimeZone.Utc);
        return WithIssue(fetched, now, hour).MeasuredWithin(new(null, hour));
    }

    /// <summary>A fetched station that also has its hours from some time on as a forecast.</summary>
    public static Station WithIssue(Station fetched, Instant issued, Instant firstHour) =>
        fetched with
        {
            Issued =
            [
                .. from variable in fetched.Measured
                from sample in variable.Value
                where sample.Start >= firstHour
                select new IssuedWeather(issued, sample.Start, variable.Key, sample.Value),
            ],
        };
}
