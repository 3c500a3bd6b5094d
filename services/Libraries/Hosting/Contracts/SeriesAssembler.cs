using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Weather;

namespace Forecasting.Hosting.Contracts;

/// <summary>Joins <see cref="V1.SeriesData"/> parts into series, refusing what cannot be one.</summary>
/// <remarks>An index in an error counts a series' readings over all its parts.</remarks>
public sealed class SeriesAssembler(Limits limits)
{
    private readonly OrderedDictionary<string, SeriesDraft> _drafts = [];
    private readonly Dictionary<string, StationDraft> _stations = [];
    private long _valuesReceived;

    public static IReadOnlyList<LoadSeries> Assemble(
        IEnumerable<V1.SeriesData> parts,
        Limits limits,
        bool keepsAllWeather = false
    )
    {
        var assembler = new SeriesAssembler(limits);
        foreach (var part in parts)
        {
            assembler.Add(part);
        }

        return assembler.Build(keepsAllWeather);
    }

    /// <summary>The values of one issue of a weather forecast. A price is never known ahead, and is left out.</summary>
    /// <param name="forecast">The issue.</param>
    /// <param name="index">Its place in the request.</param>
    public static IEnumerable<IssuedWeather> ToIssuedWeather(V1.WeatherForecast forecast, int index)
    {
        var issued = forecast.IssueTime.ToInstant($"weather_forecasts[{index}].issue_time");
        var list = $"weather_forecasts[{index}].hours";
        foreach (var (place, hour) in forecast.Hours.Index())
        {
            if (hour.Fault(list, place) is { } fault)
            {
                throw fault;
            }

            foreach (var (name, value) in hour.Inputs().Where(input => input.Name != InputNames.Price))
            {
                yield return new(issued, hour.StartTime.ToInstant(), name, value);
            }
        }
    }

    public void Add(V1.SeriesData part)
    {
        if (part is { Station: not null, Series: null })
        {
            AddStation(part);
            return;
        }

        if (!_drafts.TryGetValue(part.Series?.Id ?? "", out var draft))
        {
            draft = new(part.Series.ToInfo(), SeriesInfoContract.ResolutionOf(part));
            _drafts.Add(draft.Info.Id, draft);
        }

        var before = draft.ValueCount;
        draft.Add(part);
        _valuesReceived += draft.ValueCount - before;
        CheckValues(_valuesReceived);
    }

    /// <summary>The series, in the order of their first parts, with their stations joined.</summary>
    /// <param name="keepsAllWeather">Whether a series grows to hold its stations' years from before its own.</param>
    public IReadOnlyList<LoadSeries> Build(bool keepsAllWeather = false)
    {
        var series = new List<LoadSeries>();
        var values = 0L;
        foreach (var draft in _drafts.Values)
        {
            // Gaps take memory too, so the limits are checked before any column is made.
            var places = draft.Places();
            var count = places.Length == 0 ? 0 : places.Max() + 1;
            CheckSpan(draft, count);
            values += count * draft.ColumnCount;
            CheckValues(values);
            series.Add(draft.Build(places, (int)count));
        }

        var stations = _stations.ToDictionary(draft => draft.Key, draft => draft.Value.Build());
        var join = new StationJoin(keepsAllWeather, spend: count => CheckValues(values += count));
        return series.ConvertAll(one =>
            one is HourlySeries { Info.Stations.Count: > 0, Count: > 0 } hourly
                ? join.Join(
                    hourly,
                    [.. one.Info.Stations.Select(id => stations.GetValueOrDefault(id) ?? throw Unsent(id, one))]
                )
                : one
        );
    }

    private static ForecastingException Unsent(string station, LoadSeries series) =>
        new(
            Codes.StationNotFound,
            $"The series '{series.Info.Id}' refers to the station '{station}', which the request lacks. "
                + "Send that station's parts too."
        );

    private void AddStation(V1.SeriesData part)
    {
        var id = StationContract.CheckedId(part.Station.Id, "station.id");
        if (!_stations.TryGetValue(id, out var draft))
        {
            if (_stations.Count == limits.Stations)
            {
                throw Limits.Exceeded(nameof(Limits.Stations), limits.Stations, $"'{id}' is one station too many");
            }

            draft = new(id);
            _stations.Add(id, draft);
        }

        var before = draft.ValueCount;
        draft.Add(part);
        _valuesReceived += draft.ValueCount - before;
        CheckValues(_valuesReceived);
    }

    private void CheckSpan(SeriesDraft draft, long count)
    {
        const double DaysPerYear = 365.25;
        var years = draft.Resolution switch
        {
            V1.Resolution.Year => count,
            V1.Resolution.Day => count / DaysPerYear,
            _ => count / (DaysPerYear * draft.Info.Step.PerDay),
        };
        var isAnnual = draft.Resolution == V1.Resolution.Year;
        var limit = isAnnual ? limits.AnnualSpanYears : limits.HourlySpanYears;
        if (years > limit)
        {
            var setting = isAnnual ? nameof(Limits.AnnualSpanYears) : nameof(Limits.HourlySpanYears);
            throw Limits.Exceeded(setting, limit, $"The series '{draft.Info.Id}' spans {years:N0} years");
        }
    }

    private void CheckValues(long values)
    {
        if (values > limits.Values)
        {
            throw Limits.Exceeded(
                nameof(Limits.Values),
                limits.Values,
                $"The request holds {values:N0} values or more, gaps included"
            );
        }
    }
}
