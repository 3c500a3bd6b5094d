using Forecasting.Series.Forecasts;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>What to forecast.</summary>
/// <param name="Origin">When the forecast is made: the end of the last hour observed, or later.</param>
/// <param name="Horizon">The hours wanted, counted from the origin.</param>
/// <param name="Levels">The quantiles wanted.</param>
public sealed record HourlyRequest(Instant Origin, Horizon Horizon, QuantileLevels Levels)
{
    public bool Explain { get; init; }

    /// <summary>
    /// The latest weather issue to use, where that is not the origin: a live forecast is issued some minutes after it.
    /// </summary>
    public Instant? WeatherAsOf { get; init; }
}
