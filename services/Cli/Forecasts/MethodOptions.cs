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
        command.Add(_methods);
        command.Add(_settings);
        if (usesSeed)
        {
            command.Add(_seed);
        }

        if (usesWeather)
        {
            command.Add(_weatherError);
        }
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
        var choices = invocation
            .CommaSeparated(_methods)
            .DefaultIfEmpty("auto")
            .Distinct(StringComparer.OrdinalIgnoreCase)
            .Select(name => new MethodChoice { Name = name.ToLowerInvariant() })
            .ToList();
        if (choices.Count > 1 && !_several)
        {
            throw Invocation.Misuse("This command takes one --method. To compare methods, use 'forecast backtest'.");
        }

        var catalogue = new List<Method>();
        if (choices.Count > 1)
        {
            var listed = await client.Trainer.ListMethodsAsync(new(), cancellationToken: invocation.Cancellation);
            catalogue.AddRange(listed.Methods.Where(method => method.Task == task));
        }

        // Settings that name their method come last, so that they win.
        var settings = (invocation.Value(_settings) ?? []).Select(GivenSetting.Parse);
        foreach (var setting in settings.OrderBy(setting => setting.Method is not null))
        {
            foreach (var choice in MethodsThatTake(setting, choices, catalogue))
            {
                choice.Settings[setting.Name] = setting.Value;
            }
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

    private static List<MethodChoice> MethodsThatTake(
        GivenSetting setting,
        List<MethodChoice> choices,
        List<Method> catalogue
    )
    {
        if (setting.Method is { } named)
        {
            var choice = choices.Find(choice => choice.Name == named)
                ?? throw Invocation.Misuse(
                    $"--set {setting.Text} is for {named}, which is not among the methods. Add --method {named}."
                );
            return [choice];
        }

        var owners = catalogue.FindAll(method => method.Settings.Any(known => known.Name == setting.Name));
        var takers = choices.FindAll(choice => owners.Exists(method => method.Name == choice.Name));

        // A setting that no method has goes to the first, whose refusal lists the ones that it does have.
        return takers.Count > 0 ? takers : [choices[0]];
    }

    /// <summary>A value of <c>--set</c>: <c>[METHOD.]NAME=VALUE</c>.</summary>
    private sealed record GivenSetting(string Text, string? Method, string Name, string Value)
    {
        public static GivenSetting Parse(string text)
        {
            if (text.Split('=', 2) is not [{ Length: > 0 } key, var value])
            {
                throw Invocation.Misuse($"--set {text} is not a setting. Write it as order=1,2,0 or arima.fit=css.");
            }

            return key.Split('.', 2) is [var method, var name]
                ? new(text, method, name, value)
                : new(text, null, key, value);
        }
    }
}
