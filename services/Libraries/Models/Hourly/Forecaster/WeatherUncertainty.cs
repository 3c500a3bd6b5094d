namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>Where an hour's weather came from, from the most to the least certain.</summary>
internal enum WeatherSource
{
    /// <summary>It was issued, or is on record, so that a later replay of the hour will see the same value.</summary>
    Recorded,

    /// <summary>It was given with no issue time, and a measurement will replace it.</summary>
    Provisional,

    /// <summary>None was given, and normal weather stands in.</summary>
    Normal,
}

/// <summary>How wrong an hour's weather may be, beyond what the calibration already holds.</summary>
/// <param name="Source">Where it came from.</param>
/// <param name="Load">The standard error that it gives the load.</param>
internal readonly record struct WeatherUncertainty(WeatherSource Source, double Load = 0)
{
    public bool IsReplayable => Source == WeatherSource.Recorded;
}
