using Forecasting.Cli.Forecasts;

namespace Forecasting.Cli.Reports;

/// <summary>A forecast's line inside its bands.</summary>
internal static class Fan
{
    /// <summary>A band for each pair of quantiles from the outside in, then the point estimates. A lone step has a line in place of each band.</summary>
    public static IEnumerable<Trace> Of(
        IList<double> levels,
        IEnumerable<(double X, double Load, IList<double> Quantiles)> forecast
    )
    {
        var steps = forecast.ToList();
        for (var (low, high) = (0, levels.Count - 1); low < high; (low, high) = (low + 1, high - 1))
        {
            var name = $"{ForecastTables.ColumnOf(levels[low])} to {ForecastTables.ColumnOf(levels[high])}";
            yield return steps.Count > 1
                ? new(name, Mark.Band, Chart.Blue, Level(low)) { Upper = Level(high) }
                : new(name, Mark.Dashes, Chart.Blue, [.. Level(low), .. Level(high)]);
        }

        yield return new("forecast", Mark.Line, Chart.Blue, steps.Select(step => (step.X, step.Load)));

        List<(double, double)> Level(int index) => [.. steps.Select(step => (step.X, step.Quantiles[index]))];
    }
}
