using Forecasting.Series.Problems;

namespace Forecasting.Series.Forecasts;

/// <summary>The forecast for one year.</summary>
/// <param name="Year">The year.</param>
/// <param name="Load">The point estimate.</param>
/// <param name="Quantiles">One value per level asked for, in order.</param>
public sealed record YearForecast(int Year, double Load, double[] Quantiles)
{
    /// <summary>What each addition changes in the point estimate, on top of those before it.</summary>
    public IReadOnlyList<AdditionEffect> Additions { get; init; } = [];

    /// <summary>The chance that the year passes the series' rating, where it has one.</summary>
    public double? ExceedProbability { get; init; }
}

/// <summary>What a known new load changes in a median, on top of the additions before it.</summary>
public readonly record struct AdditionEffect(string Name, double Value);

/// <summary>The years that follow a history.</summary>
public sealed record AnnualForecast(IReadOnlyList<YearForecast> Years, IReadOnlyList<Finding> Findings)
    : LoadForecast(Findings)
{
    /// <summary>
    /// The compound yearly growth from the last known year to the last one forecast, where both are positive.
    /// </summary>
    public double? GrowthPercent { get; init; }

    /// <summary>The scenario, where the forecast was made under a planner's assumptions.</summary>
    public string Scenario { get; init; } = "";
}
