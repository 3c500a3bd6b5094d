using Forecasting.Cli.Forecasts;
using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>One forecast value at its place on a chart.</summary>
internal sealed record FanStep(double X, double Load, IList<double> Quantiles);

/// <summary>A forecast's line inside its bands.</summary>
internal static class Fan
{
    /// <summary>
    /// A band for each pair of quantiles from the outside in, then the point estimates. A lone step has a line in place
    /// of each band.
    /// </summary>
    public static IEnumerable<Trace> Of(IList<double> levels, IEnumerable<FanStep> forecast)
    {
        var steps = forecast.ToList();
        for (var low = 0; low < levels.Count / 2; low++)
        {
            var high = levels.Count - 1 - low;
            var name = $"{ForecastTables.ColumnOf(levels[low])} to {ForecastTables.ColumnOf(levels[high])}";
            yield return steps.Count > 1
                ? new(name, Mark.Band, Chart.Blue, Level(low)) { Upper = Level(high) }
                : new(name, Mark.Dashes, Chart.Blue, [.. Level(low), .. Level(high)]);
        }

        yield return new("forecast", Mark.Line, Chart.Blue, steps.Select(step => (step.X, step.Load)));

        List<(double, double)> Level(int index) => [.. steps.Select(step => (step.X, step.Quantiles[index]))];
    }

    public static IEnumerable<Trace> OfYears(Forecast forecast) =>
        Of(forecast.QuantileLevels, forecast.Years.Select(year => new FanStep(year.Year, year.Load, year.Quantiles)));

    public static IEnumerable<Trace> OfHours(
        IList<double> levels,
        IEnumerable<HourForecast> hours,
        HistoryCharts history
    ) => Of(levels, hours.Select(hour => new FanStep(history.At(hour.StartTime), hour.Load, hour.Quantiles)));
}
