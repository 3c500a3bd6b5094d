namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>
/// A point forecast in its window, which it owns, with what its bands are made from. Hours count from the origin.
/// </summary>
/// <param name="Window">The history and the forecast.</param>
/// <param name="Level">The mean size of the last week's load.</param>
/// <param name="Weather">How wrong each hour's weather may be.</param>
/// <param name="Calibration">The distribution of the errors.</param>
internal sealed record Prediction(
    HourlyWindow Window,
    double Level,
    WeatherUncertainty[] Weather,
    Calibration Calibration
) : IDisposable
{
    /// <summary>The least load that may be forecast.</summary>
    public required double Floor { get; init; }

    /// <summary>Whether last week's load stands in for some of the hours, or no recent reading is usable.</summary>
    public bool IsFallback { get; init; }

    public bool SawIssuedWeather { get; init; }

    public double Load(int hour) => Window.Load[Window.Origin + hour];

    /// <summary>What an hour's errors are shares of.</summary>
    public double ErrorUnit(int hour) => Level * Window.Spread[Window.Origin + hour];

    /// <summary>An hour's band as it is issued.</summary>
    public Band IssuedBand(int hour, BandScales scales)
    {
        var weather = Weather[hour];
        var factor = scales.Factor(hour + 1, weather.IsReplayable);
        return Around(hour, factor, weather.IsReplayable ? factor * weather.Load : weather.Load);
    }

    /// <summary>An hour's band with no allowance for the weather.</summary>
    public Band OwnBand(int hour, BandScales scales) =>
        Around(hour, scales.Factor(hour + 1, whole: false), weatherError: 0);

    public void Dispose() => Window.Dispose();

    private Band Around(int hour, double factor, double weatherError)
    {
        var lead = hour + 1;
        var size = ErrorUnit(hour) * Calibration.Size(lead, Window.Hour(Window.Origin + hour));
        var medianError = Calibration.Shape(lead, 0);
        return new(Calibration, lead, Load(hour) + (size * medianError), medianError, factor * size, weatherError);
    }
}
