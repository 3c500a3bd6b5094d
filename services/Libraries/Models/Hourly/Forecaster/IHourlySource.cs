using Forecasting.Series.Data;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>Where a Forecaster gets readings and weather. Hours are named by their start in Unix seconds, and NaN means none.</summary>
public interface IHourlySource
{
    WeatherArchive Issued { get; }

    double Load(long start);

    /// <summary>A measured input, or weather given for a future hour without an issue time.</summary>
    double Input(string name, long start);

    /// <summary>Whether <see cref="Input"/> may stand in where no forecast had been issued by an origin.</summary>
    bool MayStandIn(string name, long start, long origin) => true;

    /// <summary>Whether an hour's <see cref="Input"/> is final, as in a backtest, and not a forecast that a measurement will replace.</summary>
    bool IsOnRecord(long start) => false;
}

/// <summary>A whole series as a source.</summary>
public sealed class SeriesSource(HourlySeries series) : IHourlySource
{
    private readonly long _start = series.Start.ToUnixTimeSeconds();
    private readonly long _loadEnd = series.LoadEnd.ToUnixTimeSeconds();

    public WeatherArchive Issued { get; } = new(series.IssuedWeather);

    public double Load(long start) => At(series.Load, start);

    public double Input(string name, long start) =>
        series.Inputs.TryGetValue(name, out var column) ? At(column, start) : double.NaN;

    // Once an archive has begun, what it lacks was unknown, however well it was measured afterwards.
    public bool MayStandIn(string name, long start, long origin) =>
        start < origin || start >= _loadEnd || Issued.FirstIssue(name) > origin;

    public bool IsOnRecord(long start) => start < _loadEnd;

    private double At(double[] column, long start) =>
        start >= _start && (start - _start) / 3600 is var index && index < column.Length ? column[index] : double.NaN;
}
