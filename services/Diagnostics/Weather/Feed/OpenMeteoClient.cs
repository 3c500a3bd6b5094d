using System.Net;
using System.Text.Json;
using Forecasting.Series.Problems;
using Polly;
using Polly.Timeout;

namespace Forecasting.Diagnostics.Weather.Feed;

/// <summary>Calls the provider, and tries again where that can help.</summary>
internal sealed class OpenMeteoClient : IDisposable
{
    private const int Retries = 3;
    private const int LongestReason = 200;

    /// <summary>Ten years of five variables take about 4 MB.</summary>
    private const int LargestAnswerBytes = 64 << 20;

    private static readonly TimeSpan s_attemptTimeout = TimeSpan.FromSeconds(40);

    private readonly WeatherSettings _settings;
    private readonly TimeProvider _clock;
    private readonly ResiliencePipeline _pipeline;

    // A redirect would carry the key to another address.
    private readonly HttpClient _http = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            AutomaticDecompression = DecompressionMethods.All,
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        }
    )
    {
        MaxResponseContentBufferSize = LargestAnswerBytes,
    };

    public OpenMeteoClient(WeatherSettings settings, TimeProvider clock)
    {
        _settings = settings;
        _clock = clock;
        _pipeline = new ResiliencePipelineBuilder()
            .AddRetry(
                new()
                {
                    MaxRetryAttempts = Retries,
                    BackoffType = DelayBackoffType.Exponential,
                    Delay = TimeSpan.FromSeconds(settings.RetrySeconds),
                    UseJitter = true,
                    ShouldHandle = attempt => ValueTask.FromResult(IsPassing(attempt.Outcome.Exception)),
                    DelayGenerator = attempt => ValueTask.FromResult((attempt.Outcome.Exception as Outage)?.Wait),
                }
            )
            .AddTimeout(s_attemptTimeout)
            .Build();
    }

    /// <param name="host">The endpoint's host on the free service.</param>
    /// <param name="pathAndQuery">The rest of its address.</param>
    /// <param name="cancellation">Stops the call.</param>
    /// <exception cref="ForecastingException">The provider refused, or stayed out of reach.</exception>
    public async Task<OpenMeteoHours> GetAsync(string host, string pathAndQuery, CancellationToken cancellation)
    {
        var address = _settings.AddressOf(host, pathAndQuery);
        try
        {
            return await _pipeline.ExecuteAsync(async attempt => await AttemptAsync(address, attempt), cancellation);
        }
        catch (Exception failure) when (IsPassing(failure))
        {
            var what = failure switch
            {
                Outage => failure.Message,
                JsonException => "sent an answer that was cut short or is not weather",
                TimeoutRejectedException => $"did not answer in {s_attemptTimeout.TotalSeconds} s",
                _ => "could not be reached",
            };
            throw Unavailable($"The weather provider at {address.Host} {what}, in {Retries + 1} attempts.");
        }
    }

    public void Dispose() => _http.Dispose();

    private static bool IsPassing(Exception? failure) =>
        failure is Outage or HttpRequestException or JsonException or TimeoutRejectedException;

    /// <summary>Its kind is not one that clients retry by themselves, since the retries have been made.</summary>
    private static ForecastingException Unavailable(string problem) =>
        new(Codes.WeatherUnavailable, $"{problem} Try later, or send the weather in a file.", Fault.NotReady);

    private async Task<OpenMeteoHours> AttemptAsync(Uri address, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, address);
        if (_settings.ApiKey is { } key)
        {
            request.Headers.TryAddWithoutValidation("X-Api-Key", key);
        }

        using var response = await _http.SendAsync(request, cancellation);
        var body = await response.Content.ReadAsByteArrayAsync(cancellation);
        return response.IsSuccessStatusCode ? OpenMeteoHours.Parse(body) : throw FailureOf(response.StatusCode, body);
    }

    private Exception FailureOf(HttpStatusCode status, byte[] body)
    {
        var reason = ReasonIn(body);
        var answer = reason == "" ? $"answered {(int)status}" : $"answered {(int)status} ({reason})";
        return (status, reason.Split(' ')[0]) switch
        {
            (HttpStatusCode.TooManyRequests, "Hourly" or "Daily") => Unavailable($"The weather provider {answer}."),
            (HttpStatusCode.TooManyRequests, "Minutely") => new Outage(answer) { Wait = UntilNextMinute() },
            (HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError, _) => new Outage(answer),
            _ => new ForecastingException(
                Codes.WeatherRefused,
                $"The weather provider {answer}. Check FORECAST_Weather__ApiKey, its plan, and FORECAST_Weather__Url.",
                Fault.NotReady
            ),
        };
    }

    /// <summary>The provider's counts start again with each minute, and it sends no <c>Retry-After</c>.</summary>
    private TimeSpan UntilNextMinute()
    {
        var ticks = TimeSpan.TicksPerMinute - (_clock.GetUtcNow().Ticks % TimeSpan.TicksPerMinute);
        return TimeSpan.FromTicks(ticks) + TimeSpan.FromSeconds(_settings.RetrySeconds);
    }

    /// <summary>The reason in an error's body, without the key, or empty.</summary>
    private string ReasonIn(byte[] body)
    {
        try
        {
            var reason = JsonSerializer.Deserialize<ErrorBody>(body, JsonSerializerOptions.Web)?.Reason ?? "";
            reason = _settings.ApiKey is { } key ? reason.Replace(key, "the key", StringComparison.Ordinal) : reason;
            return string.Concat(reason.Where(letter => !char.IsControl(letter)).Take(LongestReason));
        }
        catch (JsonException)
        {
            // A proxy's error page has no reason to give.
            return "";
        }
    }

    private sealed record ErrorBody(string? Reason);

    /// <summary>A failure that may pass. Its message goes on from "The weather provider".</summary>
    private sealed class Outage(string message) : Exception(message)
    {
        /// <summary>How long it lasts, where that is known.</summary>
        public TimeSpan? Wait { get; init; }
    }
}
