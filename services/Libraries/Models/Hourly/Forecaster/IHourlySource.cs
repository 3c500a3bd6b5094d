using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>Where a forecaster gets readings and weather. A step is named by its start, and NaN means none.</summary>
public interface IHourlySource
{
    WeatherArchive Issued { get; }

    double Load(Instant start);

    /// <summary>A measured input, or weather given for a future step without an issue time.</summary>
    double Input(string name, Instant start);

    /// <summary>Whether <see cref="Input"/> may stand in where no forecast had been issued by an origin.</summary>
    bool MayStandIn(string name, Instant start, Instant origin) => true;

    /// <summary>
    /// Whether a step's <see cref="Input"/> is final, as in a backtest, and not a forecast that a measurement will
    /// replace.
    /// </summary>
    bool IsOnRecord(Instant start) => false;
}
