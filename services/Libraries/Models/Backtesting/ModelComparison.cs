using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Hourly.Steps;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Scoring;
using NodaTime;

namespace Forecasting.Models.Backtesting;

/// <summary>
/// Compares a challenger with the serving model, a day ahead, on the newest days, which neither was fitted on.
/// </summary>
public static class ModelComparison
{
    private const int MostDays = 7;
    private const int FewestDays = 2;

    /// <summary>
    /// The midnight from which the newest whole days are held out, or null when the serving model has seen nearly all.
    /// </summary>
    public static Instant? Start(HourlySeries series, CalibratedModel serving)
    {
        var zone = series.Info.Zone;
        var today = zone.DateOf(series.LoadEnd);
        return Enumerable
            .Range(FewestDays, MostDays - FewestDays + 1)
            .Reverse()
            .Select(days => (Instant?)zone.StartOf(today.PlusDays(-days)))
            .FirstOrDefault(start => start >= serving.TrainedUntil);
    }

    /// <summary>
    /// A model's day-ahead accuracy from <paramref name="start"/> on, or null when no hour there can be scored.
    /// </summary>
    public static Accuracy? Score(CalibratedModel model, HourlySeries series, Instant start)
    {
        var source = new SeriesSource(series);
        var actuals = new Actuals(series, new());
        var zone = series.Info.Zone;
        var forecaster = StepForecaster.Start(model, series.Info, source, start);
        var pairs = new List<(double, double)>();
        for (var origin = start; origin < series.LoadEnd; origin = zone.StartOf(zone.DateOf(origin).PlusDays(1)))
        {
            forecaster.Observe(source, origin);
            var forecast = forecaster.Forecast(source, new(origin, Horizon.Days(1), QuantileLevels.Default));
            pairs.AddRange(
                forecast.Load.Select((load, h) => (actuals.OfHour(series.Step.After(forecast.Start, h)), load))
            );
        }

        return Accuracy.Of(pairs);
    }
}
