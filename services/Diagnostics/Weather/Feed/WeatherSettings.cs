using System.ComponentModel.DataAnnotations;

namespace Forecasting.Diagnostics.Weather.Feed;

/// <summary>The <c>Weather</c> settings. It is a class, since a record would print its key.</summary>
internal sealed class WeatherSettings
{
    /// <summary>A server that answers every path of the provider's API, in place of the provider's own hosts.</summary>
    public Uri? Url { get; init; }

    /// <summary>The key of a paid plan.</summary>
    public string? ApiKey
    {
        get;
        init => field = string.IsNullOrWhiteSpace(value) ? null : value.Trim();
    }

    /// <summary>The wait before the first retry. It doubles with each further one.</summary>
    [Range(0, 600)]
    public double RetrySeconds { get; init; } = 2;

    /// <summary>The address of one of the provider's endpoints.</summary>
    /// <param name="host">Its host on the free service, such as <c>archive-api</c>.</param>
    /// <param name="pathAndQuery">The rest of it.</param>
    public Uri AddressOf(string host, string pathAndQuery)
    {
        var plan = ApiKey is null ? "" : "customer-";
        var root = Url?.GetLeftPart(UriPartial.Path).TrimEnd('/') ?? $"https://{plan}{host}.open-meteo.com";
        return new($"{root}/{pathAndQuery}");
    }
}
