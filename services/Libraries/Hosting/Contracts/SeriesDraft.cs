using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Hosting.Contracts;

/// <summary>One series' rows in the order that they came, until all its parts are in.</summary>
internal sealed class SeriesDraft(SeriesInfo info, V1.Resolution resolution)
{
    /// <summary>Each row's year, in an annual series.</summary>
    private readonly List<int> _years = [];

    /// <summary>Each row's start, in any other.</summary>
    private readonly List<Instant> _starts = [];

    private readonly List<double> _load = [];
    private readonly Dictionary<string, List<(int Row, double Value)>> _inputs = [];
    private readonly List<IssuedWeather> _weather = [];

    public SeriesInfo Info => info;

    public V1.Resolution Resolution => resolution;

    /// <summary>The values received, of load, inputs and weather.</summary>
    public long ValueCount => _load.Count + _inputs.Values.Sum(column => (long)column.Count) + _weather.Count;

    public int ColumnCount => 1 + _inputs.Count;

    private bool IsAnnual => resolution == V1.Resolution.Year;

    private int FirstYear => _years.DefaultIfEmpty().Min();

    private Instant FirstStart => _starts.DefaultIfEmpty().Min();

    /// <exception cref="ForecastingException">A value is not valid, or does not suit the resolution.</exception>
    public void Add(V1.SeriesData part)
    {
        if (IsAnnual ? part.Readings.Count > 0 : part.Years.Count > 0)
        {
            throw new ForecastingException(
                Codes.WrongResolution,
                $"The series '{info.Id}' has values that do not suit its resolution. "
                    + "Send years for an annual series, and readings for any other."
            );
        }

        foreach (var year in part.Years)
        {
            if (year.Fault(_load.Count) is { } fault)
            {
                throw fault;
            }

            _years.Add(year.Year);
            AddRow(year.HasLoad ? year.Load : double.NaN, year.OtherInputs.Select(input => (input.Name, input.Value)));
        }

        foreach (var reading in part.Readings)
        {
            if (reading.Fault("readings", _load.Count) is { } fault)
            {
                throw fault;
            }

            _starts.Add(reading.StartTime.ToInstant());
            AddRow(reading.LoadOrGap(), reading.Inputs());
        }

        _weather.AddRange(part.WeatherForecasts.SelectMany(SeriesAssembler.ToIssuedWeather));
    }

    /// <summary>Each row's index in the series.</summary>
    /// <exception cref="ForecastingException">A row starts inside a step.</exception>
    public long[] Places()
    {
        if (IsAnnual)
        {
            var firstYear = FirstYear;
            return [.. _years.Select(year => (long)(year - firstYear))];
        }

        var first = FirstStart;
        if (resolution == V1.Resolution.Day)
        {
            var firstDate = info.Zone.DateOf(first);
            return [.. _starts.Select(start => (long)Period.DaysBetween(firstDate, info.Zone.DateOf(start)))];
        }

        return [.. _starts.Select((_, row) => StepsAfter(first, row))];
    }

    /// <param name="places">What <see cref="Places"/> gave.</param>
    /// <param name="count">The length of the series, gaps included.</param>
    /// <exception cref="ForecastingException">Two rows give one time different values.</exception>
    public LoadSeries Build(long[] places, int count)
    {
        var load = Column(_load.Index(), "load");
        var inputs = _inputs.ToDictionary(input => input.Key, input => Column(input.Value, input.Key));
        switch (resolution)
        {
            case V1.Resolution.Year:
                return new AnnualSeries(info, FirstYear, load) { Inputs = inputs };
            case V1.Resolution.Day:
                inputs.Remove(InputNames.Temperature, out var celsius);
                celsius ??= Column([], InputNames.Temperature);
                return new DailySeries(info, info.Zone.DateOf(FirstStart), load, celsius) { Inputs = inputs };
            default:
                return new HourlySeries(info, FirstStart, load) { Inputs = inputs, IssuedWeather = _weather };
        }

        double[] Column(IEnumerable<(int Row, double Value)> cells, string name)
        {
            var column = new double[count];
            Array.Fill(column, double.NaN);
            foreach (var (row, value) in cells.Where(cell => !double.IsNaN(cell.Value)))
            {
                var earlier = column[places[row]];
                if (!double.IsNaN(earlier) && earlier != value)
                {
                    throw Conflict(row, name);
                }

                column[places[row]] = value;
            }

            return column;
        }
    }

    private void AddRow(double load, IEnumerable<(string Name, double Value)> inputs)
    {
        foreach (var (name, value) in inputs)
        {
            if (!_inputs.TryGetValue(name, out var column))
            {
                column = [];
                _inputs.Add(name, column);
            }

            column.Add((_load.Count, value));
        }

        _load.Add(load);
    }

    private long StepsAfter(Instant first, int row)
    {
        var steps = info.Step.Between(first, _starts[row]);
        if (info.Step.After(first, steps) != _starts[row])
        {
            var message =
                $"readings[{row}] of '{info.Id}' starts at {info.Zone.Stamp(_starts[row])}, "
                + $"not a whole number of {info.Step.Plural} after {info.Zone.Stamp(first)}. "
                + "Set `step_minutes`, or send hourly means; DiagnosticsService makes them from a file.";
            throw new ForecastingException(Codes.NotHourly, message) { Field = $"readings[{row}].start_time" };
        }

        return steps;
    }

    private ForecastingException Conflict(int row, string name)
    {
        var field = IsAnnual ? $"years[{row}]" : $"readings[{row}]";
        var when = IsAnnual ? $"{_years[row]}" : info.Zone.Stamp(_starts[row]);
        var message = $"{field} of '{info.Id}' gives {when} a second, different {name}. Send each once.";
        return new(Codes.ConflictingRepeat, message) { Field = field };
    }
}
