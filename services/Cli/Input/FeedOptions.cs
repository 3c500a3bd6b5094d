using System.CommandLine;
using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Running;
using Forecasting.Series.Weather;
using Forecasting.V1;

namespace Forecasting.Cli.Input;

/// <summary><c>--location</c>, and the word that makes <c>--weather</c> fetch the weather there.</summary>
internal sealed class FeedOptions
{
    public Option<string[]> Flag { get; } =
        new("--location")
        {
            HelpName = "LAT,LON",
            Description = $"Where the load is, for --weather {WeatherProvider.Name} and the sun. It may be repeated.",
            Arity = ArgumentArity.OneOrMore,
        };

    /// <summary>Whether a value of <c>--weather</c> names the provider, and not a file.</summary>
    public static bool IsProvider(string weather) =>
        weather.Equals(WeatherProvider.Name, StringComparison.OrdinalIgnoreCase);

    public static Location Place(string text) =>
        text.Split(',') is [var latitude, var longitude]
            ? new()
            {
                Latitude = MethodOptions.Number("--location", latitude),
                Longitude = MethodOptions.Number("--location", longitude),
            }
            : throw Invocation.Misuse($"--location {text} is not a place. Write it as 43.65,-79.38.");

    public List<Location> Places(ParseResult parsed) => [.. (parsed.GetValue(Flag) ?? []).Select(Place)];
}
