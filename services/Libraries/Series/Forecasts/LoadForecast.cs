using Forecasting.Series.Problems;

namespace Forecasting.Series.Forecasts;

/// <summary>One forecast from one origin, of any kind.</summary>
public abstract record LoadForecast(IReadOnlyList<Finding> Findings)
{
    /// <summary>True when the method asked for could not answer. A finding says what did.</summary>
    public bool IsFallback { get; init; }
}
