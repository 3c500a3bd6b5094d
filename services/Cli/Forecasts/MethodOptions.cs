using System.CommandLine;
using System.Globalization;
using Forecasting.Cli.Running;
using Forecasting.Client;
using Forecasting.V1;

namespace Forecasting.Cli.Forecasts;

/// <summary>The flags that choose methods and say how they are fitted.</summary>
internal sealed class MethodOptions
{
    private readonly Option<string[]> _methods = new("--method") { HelpName = "NAME", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string[]> _settings = new("--set")
    {
        HelpName = "[METHOD.]NAME=VALUE",
        Arity = ArgumentArity.OneOrMore,
        Description = "A setting; 'forecast methods' lists them.",
    };
    private readonly Option<int> _seed = new("--seed")
    {
        HelpName = "N",
        Description = "The seed of every random choice (default 0).",
    };
    private readonly Option<string> _weatherError = new("--weather-error")
    {
        HelpName = "°C",
        Description = "The typical error of the weather a day ahead, which widens the bands.",
    };
    private readonly bool _several;

    /// <param name="command">The command that takes the flags.</param>
    /// <param name="several">Whether it compares methods.</param>
    /// <param name="usesWeather">False for an annual one.</param>
    /// <param name="usesSeed">False for one that has no seed to give.</param>
    public MethodOptions(Command command, bool several, bool usesWeather, bool usesSeed = true)
    {
        _several = several;
        _methods.Description = several
            ? "A method to score (default auto). Repeat it to compare."
            : "The method (default auto).";
        Option[] options =
        [
            _methods,
            _settings,
            .. usesSeed ? [_seed] : Array.Empty<Option>(),
            .. usesWeather ? [_weatherError] : Array.Empty<Option>(),
        ];
        Array.ForEach(options, command.Add);
    }

    public static double Number(string flag, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : throw Invocation.Misuse($"{flag} has '{text}' where a number should be. Write it as 0.5.");

    public int Seed(Invocation invocation) => invocation.Value(_seed);

    /// <summary>The methods with their settings. A setting that names no method goes to each one that has it.</summary>
    public async Task<List<MethodChoice>> ChooseAsync(
        Invocation invocation,
        ForecastingClient client,
        ForecastTask task
    )
    {
        var names = (invocation.Value(_methods) ?? [])
            .SelectMany(name => name.Split(',', StringSplitOptions.TrimEntries))
            .DefaultIfEmpty("auto");
        var choices = names
            .Distinct(StringComparer.OrdinalIgnoreCase)
            .Select(name => new MethodChoice { Name = name.ToLowerInvariant() })
            .ToList();
        if (choices.Count > 1 && !_several)
        {
            throw Invocation.Misuse("This command takes one --method. To compare methods, use 'forecast backtest'.");
        }

        var catalogue =
            choices.Count == 1
                ? []
                : (
                    await client.Trainer.ListMethodsAsync(new(), cancellationToken: invocation.Cancellation)
                ).Methods.Where(method => method.Task == task);
        foreach (
            var setting in (invocation.Value(_settings) ?? []).OrderBy(setting =>
                setting.Split('=')[0].Contains('.', StringComparison.Ordinal)
            )
        )
        {
            if (setting.Split('=', 2) is not [{ Length: > 0 } key, var value])
            {
                throw Invocation.Misuse($"--set {setting} is not a setting. Write it as order=1,2,0 or arima.fit=css.");
            }

            var (owner, name) = key.Split('.', 2) is [var method, var rest] ? (method, rest) : (null, key);
            var takers = choices.FindAll(choice =>
                owner is null
                    ? catalogue.Any(method =>
                        method.Name == choice.Name && method.Settings.Any(known => known.Name == name)
                    )
                    : choice.Name == owner
            );

            // A setting that no method has goes to the first, whose refusal lists the ones that it does have.
            takers =
                takers.Count > 0 ? takers
                : owner is null ? [choices[0]]
                : throw Invocation.Misuse(
                    $"--set {setting} is for {owner}, which is not among the methods. Add --method {owner}."
                );
            takers.ForEach(choice => choice.Settings[name] = value);
        }

        return choices;
    }

    /// <summary>Adds what these flags say about the series themselves.</summary>
    public void Describe(Invocation invocation, IEnumerable<V1.Series> descriptions)
    {
        if (invocation.Value(_weatherError) is { } text)
        {
            var error = Number(_weatherError.Name, text);
            foreach (var series in descriptions)
            {
                series.WeatherErrorCelsius = error;
            }
        }
    }
}
