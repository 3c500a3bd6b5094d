using Forecasting.Series.Data;
using Forecasting.Series.Screening;

namespace Forecasting.Models.Weather;

/// <summary>Blends each variable from a series' stations. A station without a value is bridged by the others.</summary>
internal sealed class StationMix(IReadOnlyList<SavedStation> stations)
{
    /// <summary>
    /// The weight of a station that was not chosen, which matters only when no chosen one has a value.
    /// </summary>
    private const double ReserveWeight = 1e-6;

    /// <summary>A station with less weight than this is hardly missed.</summary>
    private const double NotableWeight = 0.05;

    private readonly Dictionary<string, SavedStation[]> _byVariable = stations
        .GroupBy(station => InputNames.VariableOf(station.Input))
        .ToDictionary(variable => variable.Key, variable => variable.ToArray());

    public static StationMix None { get; } = new([]);

    public IReadOnlyList<SavedStation> Saved => stations;

    /// <summary>A variable's chosen stations, as a report lists them.</summary>
    public IEnumerable<(string Name, string Value)> ParametersOf(string variable) =>
        _byVariable.TryGetValue(variable, out var own) ? [($"stations for {variable}", Describe(own))] : [];

    /// <summary>What a station is called in a sentence.</summary>
    public static string NameOf(string input) =>
        InputNames.StationOf(input) is { Length: > 0 } name ? name : "the series' own";

    /// <summary>The inputs that a variable may come from.</summary>
    public IEnumerable<string> InputsOf(string variable) =>
        _byVariable.TryGetValue(variable, out var own) ? own.Select(station => station.Input) : [variable];

    /// <summary>Those of them that count for much.</summary>
    public IEnumerable<string> ChosenFor(string variable) =>
        _byVariable
            .GetValueOrDefault(variable, [])
            .Where(station => station.Weight >= NotableWeight)
            .Select(station => station.Input);

    /// <summary>A variable's value, or NaN.</summary>
    /// <param name="variable">The variable.</param>
    /// <param name="at">Where or when it is wanted.</param>
    /// <param name="valueOf">Gives an input's value there, or NaN.</param>
    public double Blend<T>(string variable, T at, Func<string, T, double> valueOf)
    {
        if (!_byVariable.TryGetValue(variable, out var own))
        {
            return valueOf(variable, at);
        }

        var sum = 0.0;
        var total = 0.0;
        foreach (var station in own)
        {
            var value = valueOf(station.Input, at);
            if (double.IsFinite(value) && WeatherRules.IsInRange(variable, value))
            {
                var weight = station.Weight + ReserveWeight;
                sum += weight * (value - station.Offset);
                total += weight;
            }
        }

        return sum / total;
    }

    /// <summary>The series with each variable in place of its stations.</summary>
    public HourlySeries Apply(HourlySeries series)
    {
        if (stations.Count == 0)
        {
            return series;
        }

        var inputs = series.Inputs.Where(input => InputNames.StationOf(input.Key) == "").ToDictionary();
        foreach (var variable in _byVariable.Keys)
        {
            inputs[variable] = [.. Enumerable.Range(0, series.Count).Select(step => Blend(variable, step, ValueOf))];
        }

        return series with
        {
            Inputs = inputs,
        };

        double ValueOf(string input, int step) =>
            series.Inputs.TryGetValue(input, out var column) ? column[step] : double.NaN;
    }

    /// <summary>
    /// Gives a series whose temperature is all at stations their plain mean as its own, for a method that keeps no
    /// choice of them.
    /// </summary>
    public static HourlySeries WithMeanTemperature(HourlySeries series)
    {
        var inputs = series.Inputs.Keys.Where(input => InputNames.Is(input, InputNames.Temperature)).ToList();
        var issued = series.IssuedWeather.Where(value => InputNames.Is(value.Input, InputNames.Temperature)).ToList();
        if (inputs.Count > 0 && !inputs.Contains(InputNames.Temperature))
        {
            series = new StationMix([.. inputs.Select(input => new SavedStation { Input = input })]).Apply(series);
        }

        if (issued.Count == 0 || issued.Exists(value => value.Input == InputNames.Temperature))
        {
            return series;
        }

        var means = issued
            .GroupBy(value => (value.Issued, value.Start))
            .Select(stations =>
                stations.First() with
                {
                    Input = InputNames.Temperature,
                    Value = stations.Average(value => value.Value),
                }
            );
        return series with { IssuedWeather = [.. means] };
    }

    private static string Describe(SavedStation[] own)
    {
        var chosen = own.Where(station => station.Weight >= NotableWeight)
            .OrderByDescending(station => station.Weight)
            .ToList();
        var others = own.Except(chosen).Where(station => station.Weight > 0).ToList();
        var parts = chosen.ConvertAll(station => $"{NameOf(station.Input)} {station.Weight:0%}");
        if (others.Count > 0)
        {
            parts.Add($"{others.Count} more {others.Sum(station => station.Weight):0%}");
        }

        return string.Join(", ", parts);
    }
}
