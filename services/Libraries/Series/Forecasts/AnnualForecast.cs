using Forecasting.Series.Data;
using Forecasting.Series.Problems;

namespace Forecasting.Series.Forecasts;

/// <summary>The forecast for one year.</summary>
/// <param name="Year">The year.</param>
/// <param name="Load">The point estimate.</param>
/// <param name="Quantiles">One value per level asked for, in order.</param>
public sealed record YearForecast(int Year, double Load, double[] Quantiles);

/// <summary>The years that follow a history.</summary>
public sealed record AnnualForecast(IReadOnlyList<YearForecast> Years, IReadOnlyList<Finding> Findings)
    : LoadForecast(Findings)
{
    /// <summary>
    /// The compound yearly growth from the last known year to the last one forecast, where both are positive.
    /// </summary>
    public double? GrowthPercent { get; init; }
}
