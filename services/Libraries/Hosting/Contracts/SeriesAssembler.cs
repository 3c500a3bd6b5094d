using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Hosting.Contracts;

/// <summary>Joins <see cref="V1.SeriesData"/> parts into series, refusing what cannot be one.</summary>
/// <remarks>An index in an error counts a series' readings over all its parts.</remarks>
public sealed class SeriesAssembler(Limits limits)
{
    private readonly OrderedDictionary<string, Draft> _drafts = [];
    private long _valuesReceived;
    private long _valuesBuilt;

    public static IReadOnlyList<LoadSeries> Assemble(IEnumerable<V1.SeriesData> parts, Limits limits)
    {
        var assembler = new SeriesAssembler(limits);
        foreach (var part in parts)
        {
            assembler.Add(part);
        }

        return assembler.Build();
    }

    public void Add(V1.SeriesData part)
    {
        if (!_drafts.TryGetValue(part.Series?.Id ?? "", out var draft))
        {
            draft = new(part.Series.ToInfo(), SeriesInfoContract.ResolutionOf(part));
            _drafts.Add(draft.Info.Id, draft);
        }

        if (draft.Resolution == V1.Resolution.Year ? part.Readings.Count > 0 : part.Years.Count > 0)
        {
            throw new ForecastingException(
                Codes.WrongResolution,
                $"The series '{draft.Info.Id}' has values that do not suit its resolution. Send years for an annual series, and readings for any other."
            );
        }

        foreach (var year in part.Years)
        {
            draft.Add(
                year.Fault(draft.Steps.Count) is { } fault ? throw fault : year.Year,
                year.HasLoad ? year.Load : double.NaN
            );
            AddInputs(draft, year.OtherInputs.Select(input => (input.Name, input.Value)));
        }

        foreach (var reading in part.Readings)
        {
            draft.Add(
                reading.Fault("readings", draft.Steps.Count) is { } fault ? throw fault : reading.StartTime.Seconds,
                reading.LoadOrGap()
            );
            AddInputs(draft, reading.Inputs());
        }

        var issued = draft.Weather.Count;
        draft.Weather.AddRange(part.WeatherForecasts.SelectMany(ToIssuedWeather));
        CheckValues(_valuesReceived += part.Years.Count + part.Readings.Count + draft.Weather.Count - issued);
    }

    /// <summary>The series, in the order of their first parts.</summary>
    public IReadOnlyList<LoadSeries> Build() => [.. _drafts.Values.Select(Build)];

    public static IEnumerable<IssuedWeather> ToIssuedWeather(V1.WeatherForecast forecast, int index)
    {
        var issued = forecast.IssueTime.ToInstant($"weather_forecasts[{index}].issue_time");
        var list = $"weather_forecasts[{index}].hours";
        return forecast.Hours.SelectMany(
            (hour, i) =>
                hour.Fault(list, i) is { } fault
                    ? throw fault
                    : hour.Inputs()
                        .Where(input => input.Name != InputNames.Price)
                        .Select(input => new IssuedWeather(issued, hour.StartTime.ToInstant(), input.Name, input.Value))
        );
    }

    private void AddInputs(Draft draft, IEnumerable<(string Name, double Value)> inputs)
    {
        foreach (var (name, value) in inputs)
        {
            if (!draft.Inputs.TryGetValue(name, out var column))
            {
                draft.Inputs[name] = column = [];
            }

            column.Add((draft.Steps.Count - 1, value));
            _valuesReceived++;
        }
    }

    private LoadSeries Build(Draft draft)
    {
        var (info, zone) = (draft.Info, draft.Info.Zone);
        var first = draft.Steps.Count == 0 ? 0 : draft.Steps.Min();
        var start = Instant.FromUnixTimeSeconds(first);
        var places = draft
            .Steps.Select(
                (step, i) =>
                    draft.Resolution switch
                    {
                        V1.Resolution.Year => step - first,
                        V1.Resolution.Day => Period.DaysBetween(
                            zone.DateOf(start),
                            zone.DateOf(Instant.FromUnixTimeSeconds(step))
                        ),
                        _ when (step - first) % 3600 == 0 => (step - first) / 3600,
                        _ => throw new ForecastingException(
                            Codes.NotHourly,
                            $"readings[{i}] of '{info.Id}' starts at {zone.Stamp(Instant.FromUnixTimeSeconds(step))}, not a whole number of hours after {zone.Stamp(start)}. Send hourly means; DiagnosticsService makes them from a file."
                        )
                        {
                            Field = $"readings[{i}].start_time",
                        },
                    }
            )
            .ToArray();

        var count = places.Length == 0 ? 0 : places.Max() + 1;
        CheckSpan(draft, count);
        CheckValues(_valuesBuilt += count * (1 + draft.Inputs.Count));

        var load = Column(draft.Load.Index(), "load");
        var inputs = draft.Inputs.ToDictionary(input => input.Key, input => Column(input.Value, input.Key));
        return draft.Resolution switch
        {
            V1.Resolution.Year => new AnnualSeries(info, (int)first, load) { Inputs = inputs },
            V1.Resolution.Day => new DailySeries(
                info,
                zone.DateOf(start),
                load,
                inputs.Remove(InputNames.Temperature, out var celsius) ? celsius : Column([], "")
            )
            {
                Inputs = inputs,
            },
            _ => new HourlySeries(info, start, load) { Inputs = inputs, IssuedWeather = draft.Weather },
        };

        double[] Column(IEnumerable<(int Row, double Value)> values, string name)
        {
            var column = new double[count];
            Array.Fill(column, double.NaN);
            foreach (var (row, value) in values.Where(cell => !double.IsNaN(cell.Value)))
            {
                ref var cell = ref column[places[row]];
                cell = double.IsNaN(cell) || cell == value ? value : throw Conflict(draft, row, name);
            }

            return column;
        }
    }

    private static ForecastingException Conflict(Draft draft, int row, string name)
    {
        var (field, when) =
            draft.Resolution == V1.Resolution.Year
                ? ($"years[{row}]", $"{draft.Steps[row]}")
                : ($"readings[{row}]", draft.Info.Zone.Stamp(Instant.FromUnixTimeSeconds(draft.Steps[row])));
        return new(
            Codes.ConflictingRepeat,
            $"{field} of '{draft.Info.Id}' gives {when} a second, different {name}. Send each once."
        )
        {
            Field = field,
        };
    }

    private void CheckSpan(Draft draft, long count)
    {
        var (years, setting, limit) = draft.Resolution switch
        {
            V1.Resolution.Year => (count, nameof(Limits.AnnualSpanYears), limits.AnnualSpanYears),
            V1.Resolution.Day => (count / 365.25, nameof(Limits.HourlySpanYears), limits.HourlySpanYears),
            _ => (count / 8766.0, nameof(Limits.HourlySpanYears), limits.HourlySpanYears),
        };
        if (years > limit)
        {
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

    private sealed record Draft(SeriesInfo Info, V1.Resolution Resolution)
    {
        /// <summary>Each row's year, or its start in Unix seconds.</summary>
        public List<long> Steps { get; } = [];

        public List<double> Load { get; } = [];

        public Dictionary<string, List<(int Row, double Value)>> Inputs { get; } = [];

        public List<IssuedWeather> Weather { get; } = [];

        public void Add(long step, double load)
        {
            Steps.Add(step);
            Load.Add(load);
        }
    }
}
