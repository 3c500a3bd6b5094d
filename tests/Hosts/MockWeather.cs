using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using NodaTime;
using NodaTime.Text;

namespace Forecasting.Testing;

/// <summary>A server on loopback that answers as Open-Meteo's API is documented to, with synthetic weather.</summary>
internal sealed class MockWeather : IAsyncDisposable
{
    private const int MostPastDays = 92;
    private const int MostForecastDays = 16;
    private const int ArchiveLagDays = 5;

    private readonly WebApplication _server;

    private MockWeather(WebApplication server) => _server = server;

    public string Url => _server.Urls.Single();

    public TimeProvider Clock { get; set; } = TimeProvider.System;

    /// <summary>The key that it asks for, if any.</summary>
    public string? ApiKey { get; set; }

    /// <summary>What every temperature is raised by.</summary>
    public double WarmingCelsius { get; set; }

    /// <summary>The path and query of each request so far.</summary>
    public ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>
    /// The failures that the next requests meet. The status 200 breaks off in the middle of the JSON.
    /// </summary>
    public ConcurrentQueue<(int Status, string Reason)> Failures { get; } = [];

    /// <summary>Whether every request meets a 503.</summary>
    public bool IsDown { get; set; }

    public static async Task<MockWeather> StartAsync()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        var mock = new MockWeather(builder.Build());
        mock._server.MapGet("/v1/{endpoint}", mock.Answer);
        await mock._server.StartAsync();
        return mock;
    }

    /// <summary>The temperature at a time. It falls by a degree with each degree of latitude.</summary>
    public static double Celsius(Instant time, double latitude)
    {
        var days = (time - NodaConstants.UnixEpoch).TotalDays;
        var seasons = -10 * Math.Cos(Math.Tau * days / 365.25);
        return Math.Round(55 - latitude + seasons + (4 * Math.Sin(days)) - (3 * Math.Cos(Math.Tau * days)), 1);
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static IResult Error(int status, string reason) =>
        Results.Json(new { error = true, reason }, statusCode: status);

    private IResult Answer(string endpoint, HttpRequest request)
    {
        Requests.Enqueue($"{request.Path}{request.QueryString}");
        if (IsDown)
        {
            return Error(503, "The service is overloaded");
        }

        if (Failures.TryDequeue(out var failure))
        {
            return failure.Status == 200
                ? Results.Text($"{{\"hourly\":{{\"time\":[0,Unexpected error while streaming data: {failure.Reason}")
                : Error(failure.Status, failure.Reason);
        }

        var key = request.Headers["X-Api-Key"].FirstOrDefault();
        if (ApiKey is not null && key != ApiKey)
        {
            return key is null ? Error(401, "A key is required") : Error(400, $"The key {key} is invalid");
        }

        var today = Instant.FromDateTimeOffset(Clock.GetUtcNow()).InUtc().Date;
        return DaysOf(endpoint, request.Query, today) is { } days
            ? Results.Text(Hours(request.Query, days, endpoint == "archive" ? today.PlusDays(-ArchiveLagDays) : null))
            : Error(400, "A date is out of the allowed range");
    }

    private static DateInterval? DaysOf(string endpoint, IQueryCollection query, LocalDate today)
    {
        if (endpoint == "archive")
        {
            var first = LocalDatePattern.Iso.Parse(query["start_date"]!).Value;
            var last = LocalDatePattern.Iso.Parse(query["end_date"]!).Value;
            return first.Year >= 1940 && first <= last && last <= today ? new(first, last) : null;
        }

        var past = int.Parse(query["past_days"].FirstOrDefault("0")!, CultureInfo.InvariantCulture);
        var ahead = int.Parse(query["forecast_days"].FirstOrDefault("7")!, CultureInfo.InvariantCulture);
        var isInRange = past <= MostPastDays && ahead <= MostForecastDays && !query.ContainsKey("start_date");
        return isInRange ? new(today.PlusDays(-past), today.PlusDays(ahead - 1)) : null;
    }

    private string Hours(IQueryCollection query, DateInterval days, LocalDate? unknownFrom)
    {
        var latitude = double.Parse(query["latitude"]!, CultureInfo.InvariantCulture);
        var start = days.Start.AtStartOfDayInZone(DateTimeZone.Utc).ToInstant();
        var times = Enumerable.Range(0, 24 * days.Length).Select(hour => start + Duration.FromHours(hour)).ToList();
        var hourly = new Dictionary<string, object>
        {
            ["time"] = times.Select(
                object (time) =>
                    query["timeformat"] == "unixtime" ? time.ToUnixTimeSeconds() : $"{time:uuuu-MM-ddTHH:mm}"
            ),
        };
        foreach (var variable in query["hourly"].ToString().Split(','))
        {
            hourly[variable] = times.Select(time => time.InUtc().Date >= unknownFrom ? null : Value(variable, time));
        }

        return JsonSerializer.Serialize(
            new
            {
                latitude,
                timezone = "GMT",
                utc_offset_seconds = 0,
                hourly,
            }
        );

        double? Value(string variable, Instant time) =>
            variable switch
            {
                "temperature_2m" => Celsius(time, latitude) + WarmingCelsius,

                // The sun shines from 12:00 to 13:00 UTC, and that hour's mean is stamped with its end.
                "shortwave_radiation" => time.InUtc().Hour == 13 ? 600 : 0,
                "wind_speed_10m" => query["wind_speed_unit"] == "ms" ? 5 : 18,
                _ => 50,
            };
    }
}
