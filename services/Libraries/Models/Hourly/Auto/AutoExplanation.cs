using Forecasting.Series.Forecasts;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>
/// Splits a forecast by making it again with one influence after another taken away, so that the parts sum to it
/// exactly.
/// </summary>
internal static class AutoExplanation
{
    /// <param name="window">A window that holds the forecast.</param>
    /// <param name="inputs">The model's inputs.</param>
    /// <param name="forecastUncorrected">
    /// Forecasts the window again, without the corrections from recent errors.
    /// </param>
    public static Explanation[] Of(HourlyWindow window, IReadOnlyList<string> inputs, Action forecastUncorrected)
    {
        double[] full = [.. window.Load[window.Origin..]];

        forecastUncorrected();
        double[] uncorrected = [.. window.Load[window.Origin..]];

        foreach (var name in inputs)
        {
            RepeatLastWeek(window, name);
        }

        forecastUncorrected();
        double[] inUsualWeather = [.. window.Load[window.Origin..]];

        var level = window.Load[..window.Origin].ToArray().Where(double.IsFinite).TakeLast(HoursPerWeek).Average();
        return
        [
            .. full.Select(
                (load, hour) =>
                    new Explanation(
                        level,
                        Calendar: inUsualWeather[hour] - level,
                        Weather: uncorrected[hour] - inUsualWeather[hour],
                        RecentErrors: load - uncorrected[hour]
                    )
            ),
        ];
    }

    /// <summary>Gives each coming hour of an input the last week's mean at its clock hour.</summary>
    private static void RepeatLastWeek(HourlyWindow window, string input)
    {
        var byClockHour = Enumerable
            .Range(window.Origin - HoursPerWeek, HoursPerWeek)
            .ToLookup(window.Hour, t => window.Input(input)[t]);
        var column = window.Input(input);
        for (var t = window.Origin; t < window.Count; t++)
        {
            column[t] = byClockHour[window.Hour(t)].Where(double.IsFinite).DefaultIfEmpty(column[t]).Average();
        }
    }
}
