using Forecasting.Series.Data;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Methods;

/// <summary>Warns of what came with hours or days and has no effect on a method's forecasts.</summary>
internal static class UnusedInputs
{
    /// <param name="method">The method.</param>
    /// <param name="history">What it was given.</param>
    /// <param name="used">The inputs that its model reads.</param>
    /// <param name="said">The findings so far, which may have given an input's own reason.</param>
    public static List<Finding> Of(
        IMethod method,
        LoadSeries history,
        IReadOnlyCollection<string> used,
        IEnumerable<Finding> said
    )
    {
        var explained = said.Where(finding => finding.Code == Codes.InputUnused).ToList();
        var unused = Given(history)
            .Except(used)
            .Where(name => !explained.Exists(finding => Names(finding, name)))
            .ToList();
        if (history.Info.WeatherErrorCelsius > 0 && !used.Contains(InputNames.Temperature))
        {
            unused.Add("`weather_error_celsius`");
        }

        var message =
            $"The method {method.Name} does not use {string.Join(", ", unused)}, so the forecast is the same without.";
        return unused.Count == 0 ? [] : [Finding.Warning(Codes.InputUnused, message)];
    }

    /// <summary>The names of the inputs that have any value. The incumbent is only ever scored.</summary>
    private static IEnumerable<string> Given(LoadSeries history)
    {
        var columns = history.Inputs.Where(input => input.Value.Any(double.IsFinite)).Select(input => input.Key);
        var others = history switch
        {
            HourlySeries hours => hours.IssuedWeather.Select(value => value.Input),
            DailySeries days when days.TemperatureCelsius.Any(double.IsFinite) => [InputNames.Temperature],
            _ => [],
        };
        return columns
            .Concat(others)
            .Select(InputNames.VariableOf)
            .Except([InputNames.Incumbent])
            .Order(StringComparer.Ordinal);
    }

    private static bool Names(Finding finding, string input) =>
        finding.Message.Contains($" {input} ", StringComparison.Ordinal)
        || finding.Message.Contains($" {input},", StringComparison.Ordinal);
}
