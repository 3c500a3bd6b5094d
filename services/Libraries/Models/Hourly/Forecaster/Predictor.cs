using Forecasting.Models.Hourly.SeasonalNaive;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>What a model is asked to predict.</summary>
/// <param name="Back">How many hours before the newest reading's end the origin lies. Above 0 it is a replay.</param>
/// <param name="Hours">The hours wanted from there.</param>
/// <param name="WeatherAsOf">The latest weather issue to use.</param>
internal readonly record struct PredictionRequest(int Back, int Hours, Instant WeatherAsOf)
{
    /// <summary>Whether to leave out the second run that measures what uncertain weather costs.</summary>
    public bool IgnoresWeatherError { get; init; }
}

/// <summary>
/// Runs a model on a series' recent hours and the weather to come, and falls back where it cannot answer.
/// </summary>
internal sealed class Predictor(CalibratedModel model, SeriesInfo info, RecentHours recent)
{
    private readonly WorkCalendar _calendar = new(info.Calendar);

    /// <summary>
    /// A window with its origin <paramref name="back"/> hours before the end, and room for <paramref name="hours"/>
    /// after it.
    /// </summary>
    public HourlyWindow Window(int back, int hours)
    {
        var step = info.Step;
        var origin = step.After(recent.End, -back);
        if (hours > 0 && model.Model.ReadsWholeDays)
        {
            var lastDay = info.Zone.DateOf(step.After(origin, hours - 1));
            hours = Math.Max(hours, step.Between(origin, info.Zone.StartOf(lastDay.PlusDays(1))));
        }

        var history = model.HistoryHours;
        var window = HourlyWindow.Rent(
            info,
            _calendar,
            step.After(origin, -history),
            history,
            history + hours,
            model.Inputs
        );
        recent.CopyTo(window, back);
        return window;
    }

    /// <summary>The point forecast, or null when no load is known before its origin.</summary>
    public Prediction? Predict(
        IHourlySource source,
        double[] state,
        PredictionRequest request,
        List<Finding>? findings = null
    )
    {
        var window = Window(request.Back, request.Hours);
        var level = LevelOf(window.Load[..window.Origin], info.Step);
        if (double.IsNaN(level))
        {
            window.Dispose();
            return null;
        }

        var weather = new FutureWeather(model, source, request.WeatherAsOf, isReplay: request.Back > 0);
        var uncertainty = new WeatherUncertainty[request.Hours];
        weather.Fill(window, uncertainty, findings);
        var isUncertain = !request.IgnoresWeatherError && Array.Exists(uncertainty, hour => hour.Celsius > 0);
        var ifWarmer = isUncertain ? ForecastIfWarmer(state, window, uncertainty) : [];

        model.Model.Forecast(state, window);
        var forecast = window.Load.Slice(window.Origin, request.Hours);
        for (var hour = 0; hour < ifWarmer.Length; hour++)
        {
            var error = Math.Abs(ifWarmer[hour] - forecast[hour]);
            uncertainty[hour] = uncertainty[hour] with { Load = double.IsFinite(error) ? error : 0 };
        }

        var isFallback = FallBack(window, request.Hours, findings);
        return new(window, level, uncertainty, isFallback ? Calibration.Assumed : model.Calibration)
        {
            IsFallback = isFallback,
            SawIssuedWeather = weather.SawIssued,
        };
    }

    /// <summary>The mean size of the newest week's worth of known load, or NaN.</summary>
    private static double LevelOf(ReadOnlySpan<double> load, Step step)
    {
        var wanted = step.PerWeek;
        var sum = 0.0;
        var count = 0;
        for (var t = load.Length - 1; t >= 0 && count < wanted; t--)
        {
            if (double.IsFinite(load[t]))
            {
                sum += Math.Abs(load[t]);
                count++;
            }
        }

        return sum / count;
    }

    /// <summary>Gives last week's load to the hours that the model left unanswered. True if there were any.</summary>
    private static bool FallBack(HourlyWindow window, int hours, List<Finding>? findings)
    {
        var unanswered = 0;
        foreach (var load in window.Load.Slice(window.Origin, hours))
        {
            unanswered += double.IsFinite(load) ? 0 : 1;
        }

        if (unanswered == 0)
        {
            return false;
        }

        SeasonalNaiveMethod.FillGaps(window);
        window.Spread[window.Origin..].Fill(1);
        var message =
            $"The model lacks the readings that it needs for {unanswered} h, so last week's load stands in there.";
        findings?.Add(Finding.Warning(Codes.ModelFallback, message));
        return true;
    }

    /// <summary>The forecast with the temperature off by its standard error, which turns degrees into load.</summary>
    private double[] ForecastIfWarmer(double[] state, HourlyWindow window, WeatherUncertainty[] uncertainty)
    {
        using var warmer = window.Copy();
        var temperature = warmer.Input(InputNames.Temperature)[warmer.Origin..];
        for (var hour = 0; hour < temperature.Length; hour++)
        {
            // Hours past those wanted are off as the last is.
            temperature[hour] += uncertainty[Math.Min(hour, uncertainty.Length - 1)].Celsius;
        }

        model.Model.Forecast(state, warmer);
        return [.. warmer.Load.Slice(warmer.Origin, uncertainty.Length)];
    }
}
