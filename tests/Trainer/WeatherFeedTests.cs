using System.Text;
using Forecasting.Client;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Testing;
using Forecasting.V1;
using Google.Protobuf;
using NodaTime;

namespace Forecasting.Trainer.Tests;

public sealed class WeatherFeedTests : IAsyncLifetime
{
    private const string Key = "synthetic-key";

    /// <summary>Just before a minute ends, so that waiting for the next takes no time.</summary>
    private static readonly Instant s_now = Instant.FromUtc(2025, 6, 20, 10, 30) - Duration.FromMilliseconds(1);

    private static readonly Instant s_loadEnd = Instant.FromUtc(2025, 6, 20, 0, 0);

    private MockWeather _provider = null!;
    private Deployment _services = null!;

    public async ValueTask InitializeAsync()
    {
        _provider = await MockWeather.StartAsync();
        _services = await Deployment.StartAsync(
            s_now,
            postgres: null,
            $"Weather:Url={_provider.Url}",
            $"Weather:ApiKey={Key}",
            "Weather:RetrySeconds=0"
        );
        _provider.Clock = _services.Clock;
        _provider.ApiKey = Key;
    }

    public async ValueTask DisposeAsync()
    {
        await _services.DisposeAsync();
        await _provider.DisposeAsync();
    }

    [Fact]
    public async Task Load_alone_gets_each_locations_history_and_forecast()
    {
        var read = await ReadAsync(Options(43.7, 45));

        var series = Assembled(read);
        var celsius = Enumerable.Range(0, series.Count).Select(hour => MockWeather.Celsius(series.TimeAt(hour), 45));
        Assert.Equal(celsius, series.Inputs["temperature@45,-79.4"]);
        Assert.Equal(Instant.FromUtc(2025, 7, 6, 0, 0), series.TimeAt(series.Count));
        Assert.Equal([0, 600, 0], series.Inputs["irradiance@43.7,-79.4"][11..14]);
        Assert.Equal(5, series.Inputs["wind@43.7,-79.4"][0]);
        Assert.Equal([s_loadEnd], series.IssuedWeather.Select(value => value.Issued).Distinct());
        Assert.Contains(read.Findings, finding => finding.Code == "WEATHER_CREDIT");
        Assert.DoesNotContain(_provider.Requests, request => request.Contains(Key));
    }

    [Fact]
    public async Task Shared_stations_give_the_same_series_as_joined_ones()
    {
        var options = Options(43.7, 45);
        var joined = Assembled(await ReadAsync(options));
        options.ShareStations = true;

        var read = await ReadAsync(options);

        Assert.Equal(2, read.Parts.Select(part => part.Station?.Id).OfType<string>().Distinct().Count());
        Assert.Equal(joined.Inputs, Assembled(read).Inputs);
        Assert.Equal(joined.IssuedWeather.ToHashSet(), Assembled(read).IssuedWeather.ToHashSet());
        var alone = read.Parts.Where(part => part.Station is null);
        var error = Assert.Throws<ForecastingException>(() => SeriesAssembler.Assemble(alone, Limits.Default));
        Assert.Equal("STATION_NOT_FOUND", error.Reason);
    }

    [Fact]
    public async Task Hours_that_start_at_half_past_take_the_weather_between()
    {
        var series = Assembled(await ReadAsync(Options(35), s_loadEnd - Duration.FromMinutes(30)));

        var around = new[] { -30, 30 }.Select(minutes => series.Start + Duration.FromMinutes(minutes));
        Assert.Equal(
            around.Average(time => MockWeather.Celsius(time, 35)),
            series.Inputs["temperature@35,-79.4"][0],
            1e-9
        );
    }

    [Fact]
    public async Task An_outlook_gets_thirty_whole_years()
    {
        var options = Options(45);
        options.KeepAllWeather = true;

        var series = Assembled(await ReadAsync(options));

        Assert.Equal(Instant.FromUtc(1994, 12, 31, 0, 0), series.Start);
        Assert.DoesNotContain(double.NaN, series.Inputs["temperature@45,-79.4"]);
    }

    [Fact]
    public async Task Nothing_is_fetched_unless_asked_for()
    {
        var options = Options(45);
        options.WeatherFeed.Provider = "";

        var read = await ReadAsync(options);

        Assert.Empty(_provider.Requests);
        Assert.Contains(read.Findings, finding => finding.Code == "OPTION_UNUSED");
    }

    [Theory]
    [InlineData(200, "timeoutReached")]
    [InlineData(429, "Minutely API request limit exceeded")]
    [InlineData(429, "Too many concurrent requests")]
    [InlineData(503, "Overloaded")]
    public async Task A_passing_failure_is_tried_again(int status, string reason)
    {
        _provider.Failures.Enqueue((status, reason));

        var series = Assembled(await ReadAsync(Options(45)));

        Assert.Equal(3, _provider.Requests.Count);
        Assert.DoesNotContain(double.NaN, series.Inputs["temperature@45,-79.4"]);
    }

    [Theory]
    [InlineData(429, "Daily API request limit exceeded", 1, "WEATHER_UNAVAILABLE")]
    [InlineData(503, "Overloaded", 4, "WEATHER_UNAVAILABLE")]
    [InlineData(400, $"The key {Key} is invalid", 1, "WEATHER_REFUSED")]
    public async Task A_lasting_failure_is_named_without_the_key(int status, string reason, int attempts, string code)
    {
        for (var count = 0; count < 10; count++)
        {
            _provider.Failures.Enqueue((status, reason));
        }

        var error = await Assert.ThrowsAsync<ForecastingRpcException>(() => ReadAsync(Options(45)));

        Assert.Equal((code, attempts), (error.Reason, _provider.Requests.Count));
        Assert.Contains($"{status}", error.Message);
        Assert.DoesNotContain(Key, error.Message);
    }

    [Theory]
    [InlineData]
    [InlineData(91.0)]
    public async Task A_missing_or_impossible_location_is_refused(params double[] latitudes)
    {
        var error = await Assert.ThrowsAsync<ForecastingRpcException>(() => ReadAsync(Options(latitudes)));

        Assert.Equal("INVALID_STATION", error.Reason);
        Assert.Empty(_provider.Requests);
    }

    private static ReadOptions Options(params double[] latitudes) =>
        new()
        {
            TimeZone = "UTC",
            DeferScreening = true,
            WeatherFeed = new()
            {
                Provider = "open-meteo",
                Locations = { latitudes.Select(latitude => new Location { Latitude = latitude, Longitude = -79.4 }) },
            },
        };

    private static HourlySeries Assembled(ReadResponse read) =>
        (HourlySeries)SeriesAssembler.Assemble(read.Parts, Limits.Default).Single();

    /// <summary>Reads twenty days of synthetic load.</summary>
    private Task<ReadResponse> ReadAsync(ReadOptions options, Instant? end = null)
    {
        var text = new StringBuilder("time,load\n");
        for (var hour = -20 * 24; hour < 0; hour++)
        {
            text.Append($"{(end ?? s_loadEnd) + Duration.FromHours(hour)},{1000 + (hour % 24)}\n");
        }

        var file = new FileChunk { Name = "load.csv", Content = ByteString.CopyFromUtf8(text.ToString()) };
        return _services.Client.ReadFilesAsync(options, [file]);
    }
}
