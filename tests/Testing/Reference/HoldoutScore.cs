using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Scoring;

namespace Forecasting.Testing.Reference;

/// <summary>How an annual method does on each series' later years.</summary>
/// <param name="MeanMape">The mean over the series and origins.</param>
/// <param name="CoveragePercent">The outcomes between p10 and p90.</param>
public sealed record HoldoutScore(double MeanMape, double CoveragePercent)
{
    /// <summary>
    /// Forecasts <paramref name="horizon"/> years after dropping each number of <paramref name="yearsDropped"/> in
    /// turn.
    /// </summary>
    public static HoldoutScore Of(
        string method,
        IEnumerable<AnnualSeries> all,
        int horizon,
        params IEnumerable<int> yearsDropped
    )
    {
        var outcomes = all.SelectMany(
                _ => yearsDropped,
                (series, dropped) => (Whole: series, History: series.Before(series.LastYear + 1 - dropped))
            )
            .SelectMany(
                pair => AnnualTables.Fit(method, pair.History).Forecast(horizon).Years,
                (pair, year) => (Actual: pair.Whole[year.Year], Year: year)
            )
            .ToList();
        return Of(outcomes);
    }

    public static HoldoutScore Of(IReadOnlyList<(double Actual, YearForecast Year)> outcomes)
    {
        return new(
            Accuracy.Of(outcomes.Select(outcome => (outcome.Actual, outcome.Year.Load)))!.MapePercent!.Value,
            100
                * outcomes.Average(outcome =>
                    outcome.Actual >= outcome.Year.Quantiles[0] && outcome.Actual <= outcome.Year.Quantiles[^1] ? 1 : 0
                )
        );
    }
}
