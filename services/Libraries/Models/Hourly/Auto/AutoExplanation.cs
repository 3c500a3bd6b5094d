using Forecasting.Series.Forecasts;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>Splits a forecast by making it again with one influence after another taken away, so that the parts sum to it exactly.</summary>
internal static class AutoExplanation
{
    private const int Week = 7;

    /// <param name="window">A window that holds the forecast.</param>
    /// <param name="inputs">The model's inputs.</param>
    /// <param name="forecast">Forecasts the window again, with or without the corrections from recent errors.</param>
    public static Explanation[] Of(HourlyWindow window, IReadOnlyList<string> inputs, Action<bool> forecast)
    {
        var full = window.Load[window.Origin..].ToArray();
        var uncorrected = Again();
        foreach (var name in inputs)
        {
            var column = window.Input(name);
            var usual = Enumerable
                .Range(window.Origin - (Week * 24), Week * 24)
                .ToLookup(window.Hour, t => window.Input(name)[t]);
            for (var t = window.Origin; t < window.Count; t++)
            {
                column[t] = usual[window.Hour(t)].Where(double.IsFinite).DefaultIfEmpty(column[t]).Average();
            }
        }

        var inUsualWeather = Again();
        var level = window.Load[..window.Origin].ToArray().Where(double.IsFinite).TakeLast(Week * 24).Average();
        return
        [
            .. full.Select(
                (load, h) =>
                    new Explanation(
                        level,
                        inUsualWeather[h] - level,
                        uncorrected[h] - inUsualWeather[h],
                        load - uncorrected[h]
                    )
            ),
        ];

        double[] Again()
        {
            forecast(false);
            return [.. window.Load[window.Origin..]];
        }
    }
}
