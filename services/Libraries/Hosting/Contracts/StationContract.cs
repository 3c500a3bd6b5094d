using System.Globalization;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Weather;
using NodaTime;

namespace Forecasting.Hosting.Contracts;

/// <summary>Maps weather stations and their feeds.</summary>
public static class StationContract
{
    private const int LongestId = 150;
    private const int ReadingsPerPart = 4_000;
    private const int IssuedValuesPerPart = 20_000;

    /// <summary>The weather models that the provider serves are run at most this often.</summary>
    private static readonly Duration s_shortestInterval = Duration.FromHours(1);

    private static readonly Duration s_longestInterval = Duration.FromDays(7);

    /// <summary>The global weather models are run this often.</summary>
    private static readonly Duration s_usualInterval = Duration.FromHours(6);

    /// <exception cref="ForecastingException">It cannot name a station.</exception>
    public static string CheckedId(string? id, string field) =>
        id is { Length: > 0 and <= LongestId } && !id.Any(char.IsControl)
            ? id
            : throw Invalid(
                field,
                $"A station needs an id of 1 to {LongestId} characters, without control characters."
            );

    /// <exception cref="ForecastingException">The provider, the place or the interval is not valid.</exception>
    public static void Check(this V1.StationFeed feed, string field)
    {
        if (feed.Provider != WeatherProvider.Name)
        {
            throw Invalid($"{field}.provider", $"The weather provider is unknown. Give {WeatherProvider.Name}.");
        }

        if (feed.Location is not { Latitude: >= -90 and <= 90, Longitude: >= -180 and <= 180 })
        {
            throw Invalid(
                $"{field}.location",
                "Fetching weather takes a `location`: a latitude from -90 to 90, and then a longitude from -180 to 180."
            );
        }

        if (feed.Interval() < s_shortestInterval || feed.Interval() > s_longestInterval)
        {
            throw Invalid($"{field}.refresh_interval", "A station can be refreshed every 1 hour to 7 days.");
        }
    }

    /// <summary>The time between refreshes.</summary>
    public static Duration Interval(this V1.StationFeed feed) =>
        feed.RefreshInterval?.ToLength("refresh_interval") ?? s_usualInterval;

    /// <summary>The id of the station at a place, such as <c>43.7,-79.4</c>.</summary>
    public static string StationId(this V1.Location place) =>
        string.Create(CultureInfo.InvariantCulture, $"{place.Latitude:0.####},{place.Longitude:0.####}");

    /// <summary>At least one part, each small enough for a default stub.</summary>
    public static IEnumerable<V1.SeriesData> ToParts(this Station station, V1.StationFeed? feed = null)
    {
        var description = new V1.Station { Id = station.Id, Feed = feed };
        var readings = new SortedDictionary<Instant, V1.Reading>();
        foreach (var (variable, samples) in station.Measured)
        {
            foreach (var (start, value) in samples)
            {
                if (!readings.TryGetValue(start, out var reading))
                {
                    reading = new() { StartTime = start.ToContract() };
                    readings.Add(start, reading);
                }

                reading.SetInput(variable, value);
            }
        }

        var perPart = Math.Max(1, ReadingsPerPart * InputNames.Weather.Count / Math.Max(1, station.Measured.Count));
        foreach (var run in readings.Values.Chunk(perPart).DefaultIfEmpty([]))
        {
            yield return new() { Station = description, Readings = { run } };
        }

        foreach (var values in station.Issued.Chunk(IssuedValuesPerPart))
        {
            yield return new() { Station = description, WeatherForecasts = { SeriesParts.ToContract(values) } };
        }
    }

    private static ForecastingException Invalid(string field, string message) =>
        new(Codes.InvalidStation, message) { Field = field };
}
