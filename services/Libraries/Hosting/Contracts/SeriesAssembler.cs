using Forecasting.Series.Data;
using Forecasting.Series.Problems;

namespace Forecasting.Hosting.Contracts;

/// <summary>Joins <see cref="V1.SeriesData"/> parts into series, refusing what cannot be one.</summary>
/// <remarks>An index in an error counts a series' readings over all its parts.</remarks>
public sealed class SeriesAssembler(Limits limits)
{
    private readonly OrderedDictionary<string, SeriesDraft> _drafts = [];
    private long _valuesReceived;

    public static IReadOnlyList<LoadSeries> Assemble(IEnumerable<V1.SeriesData> parts, Limits limits)
    {
        var assembler = new SeriesAssembler(limits);
        foreach (var part in parts)
        {
            assembler.Add(part);
        }

        return assembler.Build();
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

    /// <summary>The series, in the order of their first parts.</summary>
    public IReadOnlyList<LoadSeries> Build()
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

        return series;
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
