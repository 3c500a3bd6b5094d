using System.Globalization;
using Forecasting.Cli.Running;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;

namespace Forecasting.Cli.Forecasts;

/// <summary>Reads <c>--horizon</c> and <c>--quantiles</c>. An absent flag gives the contract's default.</summary>
internal static class ForecastFlags
{
    public static IReadOnlyList<double> Levels(string? text) =>
        QuantileLevels.Of(text?.Split(',').Select(level => MethodOptions.Number("--quantiles", level)) ?? []).Values;

    public static int Years(string? text) =>
        text is null ? 0
        : int.TryParse(text.TrimEnd('y'), NumberStyles.None, CultureInfo.InvariantCulture, out var years) && years > 0
            ? years
        : throw Invocation.Misuse($"--horizon {text} is not a number of years. Write it as 10.");

    public static V1.Horizon? Hours(string? text) =>
        text is null
            ? null
            : TimeFlags.Counted("--horizon", text, "hd", "36h, or 2d for two local days") switch
            {
                (var hours, 'h') => new() { Hours = hours },
                (var days, _) => new() { Days = days },
            };
}
