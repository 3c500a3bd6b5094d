using Forecasting.Hosting.Contracts;
using Forecasting.Series.Screening;
using Forecasting.Serving.Store;
using NodaTime;

namespace Forecasting.Serving.Readings;

/// <summary>What the times of one request's loads show together, and none shows alone.</summary>
internal sealed class RequestTimes
{
    private readonly SeriesRow _series;
    private readonly List<Instant> _starts;
    private readonly (int From, int To) _bulk;

    /// <summary>The starts of the series' hours or days that the request divides into shorter readings.</summary>
    private readonly HashSet<Instant> _divided = [];

    /// <param name="series">The series.</param>
    /// <param name="readings">The request's readings, in time order.</param>
    public RequestTimes(SeriesRow series, IEnumerable<V1.Reading> readings)
    {
        _series = series;
        var loads = readings.Where(reading => reading.HasLoad && reading.StartTime.IsValid());
        _starts = [.. loads.Select(reading => reading.StartTime.ToInstant()).Distinct()];
        _bulk = StrayDates.Bulk(_starts);
        if (_starts.Count > 1)
        {
            FindDividedPeriods();
        }
    }

    /// <summary>
    /// Whether the load that starts at a time is one of several within one of the series' hours or days.
    /// </summary>
    public bool IsPartOfAPeriod(Instant start) => _divided.Count > 0 && _divided.Contains(PeriodStart(start));

    /// <summary>Whether a load is one of a few that lie far after the request's others.</summary>
    public bool IsAfterTheRest(Instant start) => start > _starts[_bulk.To - 1];

    /// <summary>
    /// Whether a load is one of a few that lie far before the request's others, or before the series' end.
    /// </summary>
    public bool MayBeBeforeTheRest(Instant start) =>
        start < _starts[_bulk.From]
        || (_starts.Count <= StrayDates.MostLoneReadings && start + StrayDates.Isolation < _series.LoadEnd);

    private void FindDividedPeriods()
    {
        var periods = _starts.CountBy(PeriodStart).ToList();

        // Among whole hours, a single extra reading has a wrong time, and is refused alone.
        var extraReadings = _starts.Count - periods.Count;
        if (extraReadings == 0 || (extraReadings == 1 && periods.Count > 2))
        {
            return;
        }

        _divided.UnionWith(periods.Where(period => period.Value > 1).Select(period => period.Key));

        // The request may have ended after the first part of its last hour.
        if (periods is [.., var before, var last] && before.Value > 1 && _series.EndOf(before.Key) == last.Key)
        {
            _divided.Add(last.Key);
        }
    }

    private Instant PeriodStart(Instant time)
    {
        if (_series.Resolution == V1.Resolution.Day)
        {
            return _series.DayStart(time);
        }

        var step = _series.Info.Step;
        return _series.Phase is { } phase
            ? step.StartOf(time - phase, DateTimeZone.Utc) + phase
            : step.StartOf(time, _series.Info.Zone);
    }
}
