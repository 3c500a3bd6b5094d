using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Weather;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using NodaTime;

namespace Forecasting.Serving.Stations;

/// <summary>A stretch of the weather at a series' stations, on its own hours and under its inputs' names.</summary>
internal sealed class StationHours(SeriesRow series, List<StationRow> stations)
{
    /// <summary>A feed is overdue once it has missed a whole refresh.</summary>
    private const int OverdueIntervals = 2;

    private readonly Dictionary<(string Input, Instant Start), double> _measured = [];

    public int Count => _measured.Count;

    /// <summary>The start of one of the series' hours.</summary>
    private Instant AnyHour
    {
        get
        {
            var anyStep = NodaConstants.UnixEpoch + (series.Phase ?? Duration.Zero);
            return series.Info.Step == Step.Hour ? anyStep : series.Info.HourOf(anyStep);
        }
    }

    public double Input(string name, Instant start) =>
        _measured.Count == 0 ? double.NaN : _measured.GetValueOrDefault((name, start), double.NaN);

    /// <summary>Takes in what was measured from one time up to another.</summary>
    public void ReadMeasured(Session session, Instant first, Instant to)
    {
        // The hours at either end may lie between two readings.
        var end = to == Instant.MaxValue ? to : Step.Hour.After(to);
        foreach (var station in stations)
        {
            var variables =
                from reading in StationTable.Readings(session, station, Step.Hour.After(first, -1), end)
                from input in reading.Inputs()
                group new Sample(reading.StartTime.ToInstant(), input.Value) by input.Name;
            foreach (var samples in variables)
            {
                var name = InputNames.At(samples.Key, station.Id);
                foreach (var (start, value) in Station.OnHours(name, [.. samples], AnyHour))
                {
                    _measured.TryAdd((name, start), value);
                }
            }
        }
    }

    /// <summary>Every forecast for the hours from a time on.</summary>
    public IEnumerable<IssuedWeather> ReadIssued(Session session, Instant first) =>
        stations.SelectMany(station =>
        {
            var rows = WeatherTable.Between(session, station, Step.Hour.After(first, -1), Instant.MaxValue);
            return new Station(station.Id) { Issued = [.. rows.SelectMany(row => row.ToValues())] }.IssuedOnHours(
                AnyHour
            );
        });

    public void DropBefore(Instant end)
    {
        var held = _measured.Count;
        foreach (var key in _measured.Keys)
        {
            if (key.Start < end)
            {
                _measured.Remove(key);
            }
        }

        // Building a state reads weeks of values, and the dictionary would keep the room for them.
        if (_measured.Count < held / 4)
        {
            _measured.TrimExcess();
        }
    }

    /// <summary>The provider's credit, and a warning for each station whose feed had stopped by an origin.</summary>
    public IEnumerable<Finding> Findings(Instant origin)
    {
        var fed = stations.FindAll(station => station.Description.Feed is not null);
        foreach (var station in fed)
        {
            if (
                station.LastIssue is { } issued
                && origin > issued + (OverdueIntervals * station.Description.Feed.Interval())
            )
            {
                var message =
                    $"The weather at '{station.Id}' has not been refreshed since {series.Info.Zone.Stamp(issued)}, "
                    + "so this forecast goes on with that issue. Trainer's log has the reason.";
                yield return Finding.Warning(Codes.WeatherStale, message);
            }
        }

        if (fed.Count > 0)
        {
            yield return WeatherProvider.Credit;
        }
    }
}
