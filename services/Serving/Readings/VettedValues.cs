using Forecasting.Hosting.Contracts;
using Forecasting.Series.Problems;
using Forecasting.Serving.Store;
using NodaTime;

namespace Forecasting.Serving.Readings;

/// <summary>The values of one request that may be stored, and what is to be said of the rest.</summary>
internal sealed class VettedValues(SeriesRow series)
{
    /// <summary>The most refusals that a receipt explains. It counts them all.</summary>
    public const int MostFindings = 100;

    private readonly List<V1.Finding> _findings = [];
    private int _refusedCount;

    /// <summary>Readings or years in time order. Repeats of one time keep the order that they came in.</summary>
    public List<ReadingRow> Readings { get; } = [];

    public List<WeatherRow> Weather { get; } = [];

    /// <summary>The series' phase, which its first hour sets.</summary>
    public Duration? Phase { get; set; } = series.Phase;

    public void Refuse(ForecastingException refusal)
    {
        _refusedCount++;
        if (_refusedCount <= MostFindings)
        {
            _findings.Add(refusal.ToFinding().ToContract(series.Key.Id));
        }
    }

    /// <summary>Adds a warning, unless the request already has one of its kind.</summary>
    public void WarnOnce(string code, string message)
    {
        if (!_findings.Exists(finding => finding.Code == code))
        {
            _findings.Add(Finding.Warning(code, message).ToContract(series.Key.Id));
        }
    }

    /// <param name="storedCount">How many of the values were new or changed.</param>
    public V1.Receipt ToReceipt(int storedCount) =>
        new()
        {
            StoredCount = storedCount,
            UnchangedCount = Readings.Count + Weather.Count - storedCount,
            RefusedCount = _refusedCount,
            Findings = { _findings },
        };
}
