using Forecasting.Diagnostics.Intake;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Problems;
using Forecasting.Series.Weather;
using NodaTime;

namespace Forecasting.Diagnostics.Weather.Feed;

/// <summary>Fetches the weather that the load of a read needs.</summary>
internal static class LoadWeather
{
    /// <summary>The years of a climate normal, which an outlook draws its weather from.</summary>
    private const int WeatherYears = 30;

    /// <summary>A day, which covers any zone's offset.</summary>
    private static readonly Duration s_margin = Duration.FromDays(1);

    /// <summary>The feed of each of a read's stations.</summary>
    /// <exception cref="ForecastingException">
    /// The provider or a location is not valid, or there are too many.
    /// </exception>
    public static Dictionary<string, V1.StationFeed> FeedsOf(V1.ReadOptions options, Limits limits)
    {
        var feeds = new Dictionary<string, V1.StationFeed>();
        if (options.WeatherFeed is not { Provider.Length: > 0 } asked)
        {
            return feeds;
        }

        if (asked.Locations.Count > limits.Stations)
        {
            var what = $"There are {asked.Locations.Count:N0} locations";
            throw Limits.Exceeded(nameof(Limits.Stations), limits.Stations, what);
        }

        foreach (var place in asked.Locations.DefaultIfEmpty())
        {
            var feed = new V1.StationFeed { Provider = asked.Provider, Location = place };
            feed.Check("options.weather_feed");
            feeds.TryAdd(feed.Location!.StationId(), feed);
        }

        return feeds;
    }

    /// <param name="fetcher">The provider.</param>
    /// <param name="job">The read.</param>
    /// <param name="loads">The time that each series' load covers.</param>
    public static async Task<List<Station>> FetchAsync(StationFetcher fetcher, ReadJob job, List<Interval> loads)
    {
        if (loads.Count == 0)
        {
            const string Message = "No weather was fetched, since there is no load of hours or days to go with it.";
            job.Findings.Add(Finding.Warning(Codes.WeatherUnused, Message));
            return [];
        }

        var wanted = Wanted(job.Options, loads, fetcher.Now);
        var hours = (long)(Instant.Min(wanted.End, fetcher.Now) - wanted.Start).TotalHours;
        job.Values.Spend(hours * job.Feeds.Count * Series.Data.InputNames.Weather.Count, "The weather to be fetched");

        // A forecast starts where the load ends, and would pass over an issue from any later time.
        var reach = fetcher.Now - Duration.FromDays(StationFetcher.ForecastDays);
        var origin = loads.Where(load => load.End > reach).Min(load => (Instant?)load.End);
        var stations = new List<Station>();
        foreach (var (id, feed) in job.Feeds)
        {
            var fetched = await fetcher.FetchAsync(id, feed.Location, wanted, job.CancellationToken);
            if (job.Options.WeatherFeed.KeepIssueTime)
            {
                fetched = fetcher.IssuedNow(fetched);
            }
            else if (origin is { } end)
            {
                fetched = StationFetcher.WithIssue(fetched, end, end - Series.Data.Step.Hour.Duration);
            }

            stations.Add(fetched);
        }

        job.Findings.Add(WeatherProvider.Credit);
        return stations;
    }

    private static Interval Wanted(V1.ReadOptions options, List<Interval> loads, Instant now)
    {
        var start = loads.Min(load => load.Start) - s_margin;
        var end = loads.Max(load => load.End);
        if (options.KeepAllWeather)
        {
            var firstYear = Instant.Min(end, now).InUtc().Year - WeatherYears;
            start = Instant.Min(start, Instant.FromUtc(firstYear, 1, 1, 0, 0) - s_margin);
        }

        // A stored station is refreshed from its last hour on, so it is brought up to the present.
        var last = options.WeatherFeed.KeepIssueTime ? now : Instant.Min(end + StationJoin.Future, now);
        return new(Instant.Min(start, last), last);
    }
}
