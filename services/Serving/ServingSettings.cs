using System.ComponentModel.DataAnnotations;

namespace Forecasting.Serving;

/// <summary>The <c>Serving</c> settings.</summary>
internal sealed record ServingSettings
{
    /// <summary>The length of an issued forecast.</summary>
    public int IssuedHours { get; init; } = 24;

    /// <summary>How long issued forecasts, and so resume tokens, are kept.</summary>
    [Range(0.0001, 36_500)]
    public double KeepForecastsDays { get; init; } = 35;

    /// <summary>
    /// The age from which an hour keeps only two weather forecasts of each day. Unset keeps them all. A forecaster
    /// looks back on eight days of them.
    /// </summary>
    [Range(14, 36_500)]
    public int? ThinWeatherAfterDays { get; init; }

    /// <summary>
    /// The memory for series' models and states. Past it, the least recently used are read again when needed.
    /// </summary>
    [Range(0, int.MaxValue)]
    public int CacheMegabytes { get; init; } = 4_096;

    /// <summary>The age of the last usable reading from which a forecast is labelled as stale.</summary>
    public int StaleHours { get; init; } = 3;

    public int HeartbeatSeconds { get; init; } = 15;

    /// <summary>
    /// The forecasts held for a subscriber. One who falls further behind reads from the store instead.
    /// </summary>
    public int SubscriberBuffer { get; init; } = 256;
}
