using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>A whole series as a source.</summary>
public sealed class SeriesSource(HourlySeries series) : IHourlySource
{
    private readonly Instant _loadEnd = series.LoadEnd;

    public WeatherArchive Issued { get; } = new(series.IssuedWeather);

    public double Load(Instant start) => At(series.Load, start);

    public double Input(string name, Instant start) =>
        series.Inputs.TryGetValue(name, out var column) ? At(column, start) : double.NaN;

    // Once an archive has begun, what it lacks was unknown, however well it was measured afterwards.
    public bool MayStandIn(string name, Instant start, Instant origin) =>
        start < origin || start >= _loadEnd || Issued.FirstIssue(name) > origin;

    public bool IsOnRecord(Instant start) => start < _loadEnd;

    private double At(double[] column, Instant start)
    {
        var index = series.IndexOf(start);
        return index >= 0 && index < column.Length ? column[index] : double.NaN;
    }
}
