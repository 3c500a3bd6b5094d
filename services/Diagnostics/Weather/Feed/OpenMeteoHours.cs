using System.Text.Json;
using Forecasting.Series.Data;
using Forecasting.Series.Weather;
using NodaTime;

namespace Forecasting.Diagnostics.Weather.Feed;

/// <summary>One answer of the provider, in this project's variables and stamped with the hours' starts.</summary>
internal sealed record OpenMeteoHours(IReadOnlyDictionary<string, List<Sample>> Variables)
{
    /// <summary>The last second of the year 2999.</summary>
    private const double LatestUnixTime = 32_503_679_999;

    private static readonly (string Theirs, string Ours)[] s_names =
    [
        ("temperature_2m", InputNames.Temperature),
        ("relative_humidity_2m", InputNames.Humidity),
        ("shortwave_radiation", InputNames.Irradiance),
        ("wind_speed_10m", InputNames.Wind),
        ("cloud_cover", InputNames.Cloud),
    ];

    /// <summary>
    /// The parameters that ask for such an answer. A named zone would ignore clock changes, and wind would otherwise
    /// come in km/h.
    /// </summary>
    public static string Query { get; } =
        $"hourly={string.Join(',', s_names.Select(name => name.Theirs))}"
        + "&timezone=GMT&timeformat=unixtime&wind_speed_unit=ms";

    /// <exception cref="JsonException">It is not a whole answer, as after a failure in the middle of one.</exception>
    public static OpenMeteoHours Parse(byte[] json)
    {
        var hourly = JsonSerializer.Deserialize<Body>(json, JsonSerializerOptions.Web)?.Hourly;
        var times = hourly?.GetValueOrDefault("time");
        if (times is null || !Array.TrueForAll(times, time => time is > -LatestUnixTime and < LatestUnixTime))
        {
            throw new JsonException("The answer has no times.");
        }

        var stamps = Array.ConvertAll(times, time => Instant.FromUnixTimeSeconds((long)time!.Value));
        return new(
            s_names.ToDictionary(name => name.Ours, name => Samples(name.Ours, hourly!.GetValueOrDefault(name.Theirs)))
        );

        List<Sample> Samples(string variable, double?[]? values)
        {
            if (values?.Length != stamps.Length)
            {
                throw new JsonException($"The answer lacks the {variable}.");
            }

            // Radiation is the mean of the hour before its stamp. The others are of the stamp's own moment.
            var lag = variable == InputNames.Irradiance ? Step.Hour.Duration : Duration.Zero;
            var samples = stamps.Zip(values, (stamp, value) => new Sample(stamp - lag, value ?? double.NaN));
            return [.. samples.Where(sample => double.IsFinite(sample.Value))];
        }
    }

    private sealed record Body(Dictionary<string, double?[]?>? Hourly);
}
