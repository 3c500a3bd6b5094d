using System.Globalization;
using Forecasting.Series.Data;
using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>The charts of a backtest.</summary>
internal static class BacktestCharts
{
    /// <summary>A line for each method's MAPE over the groups of one dimension.</summary>
    /// <param name="methods">The scores.</param>
    /// <param name="dimension">The groups, whose labels are numbers.</param>
    /// <param name="axis">What those numbers are.</param>
    /// <param name="scale">How they are labelled.</param>
    /// <param name="leastShare">Groups with less than this share of the largest one's count are left out.</param>
    public static Chart ErrorsBy(
        List<MethodScores> methods,
        string dimension,
        string axis,
        Scale scale = Scale.Whole,
        double leastShare = 0
    )
    {
        return new($"MAPE by {axis}, in %", scale == Scale.Whole ? axis : "", scale, [.. methods.Select(Line)]);

        Trace Line(MethodScores method, int index)
        {
            var groups = method
                .Groups.Where(group => group.Dimension == dimension && group.Scores.HasMapePercent)
                .ToList();
            var fewest = leastShare * groups.Select(group => group.Scores.Count).DefaultIfEmpty().Max();
            var points = groups
                .Where(group => group.Scores.Count >= fewest)
                .Select(group => (double.Parse(group.Label, CultureInfo.InvariantCulture), group.Scores.MapePercent));
            return new(method.Method, Mark.Line, Chart.ColorOf(index), points.Order());
        }
    }

    public static Chart Calibration(List<MethodScores> methods, IList<double> levels)
    {
        var ideal = new Trace("ideal", Mark.Dashes, Chart.Grey, [(0, 0), (100, 100)]);
        const string Title = "Calibration: outcomes below each quantile, in %";
        return new(Title, "quantile", Scale.Number, [ideal, .. methods.Select(Line)])
        {
            Note = "A line flatter than the ideal means that the bands are too narrow.",
        };

        Trace Line(MethodScores method, int index)
        {
            var points = levels.Zip(method.ShareBelowQuantiles, (level, share) => (level * 100, share * 100));
            return new(method.Method, Mark.Line, Chart.ColorOf(index), points);
        }
    }

    /// <summary>One series' forecasts beside what happened.</summary>
    public static Chart Outcomes(HistoryCharts history, List<Forecast> forecasts) =>
        forecasts[0].Task switch
        {
            ForecastTask.Annual => Years(history, forecasts[0]),
            ForecastTask.Holidays => Holidays(history, forecasts),
            _ => Hours(history, forecasts),
        };

    private static Chart Years(HistoryCharts history, Forecast first)
    {
        var title = $"{first.SeriesId}: the forecast from the first origin{Report.In(history.Unit)}";
        return Chart.OverYears(title, [.. Fan.OfYears(first), history.Years()]).Widened();
    }

    private static Chart Holidays(HistoryCharts history, List<Forecast> forecasts)
    {
        var days = forecasts.SelectMany(forecast => forecast.Holidays).Where(day => day.HasActualLoad).ToList();
        var actuals = days.Select(day => day.ActualLoad).Order();
        var ideal = Trace.Of("ideal", Mark.Dashes, Chart.Grey, actuals, actual => (actual, actual));
        var made = Trace.Of("forecast", Mark.Dots, Chart.Blue, days, day => (day.ActualLoad, day.Load));
        var title = $"{forecasts[0].SeriesId}: each holiday's forecast peak{Report.In(history.Unit)}";
        return new(title, "actual peak", Scale.Number, [ideal, made]);
    }

    private static Chart Hours(HistoryCharts history, List<Forecast> forecasts)
    {
        // Where horizons overlap, an hour's latest forecast is the one shown.
        var hours = forecasts
            .SelectMany(forecast => forecast.Hours)
            .Where(hour => hour.HasActualLoad)
            .Reverse()
            .DistinctBy(hour => hour.StartTime)
            .OrderBy(hour => hour.StartTime)
            .TakeLast(2 * Step.OfMinutes(forecasts[0].StepMinutes).PerWeek)
            .ToList();
        var fan = Fan.OfHours(forecasts[0].QuantileLevels, hours, history);
        var actual = Trace.Of("actual", Mark.Line, Chart.Ink, hours, hour =>
            (history.At(hour.StartTime), hour.ActualLoad)
        );
        var title = $"{forecasts[0].SeriesId}: the last {hours.Count} hours scored{Report.In(history.Unit)}";
        return Chart.OverTime(title, [.. fan, actual]).Widened();
    }
}
