using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Weather;

namespace Forecasting.Hosting.Contracts;

/// <summary>One station's values in the order that they came, until all its parts are in.</summary>
internal sealed class StationDraft(string id)
{
    private readonly Dictionary<string, List<Sample>> _measured = [];
    private readonly List<IssuedWeather> _issued = [];
    private long _readingCount;

    public long ValueCount => _measured.Values.Sum(samples => (long)samples.Count) + _issued.Count;

    /// <exception cref="ForecastingException">A value is not valid.</exception>
    public void Add(V1.SeriesData part)
    {
        foreach (var reading in part.Readings)
        {
            if (reading.Fault("readings", _readingCount++) is { } fault)
            {
                throw fault;
            }

            foreach (var (name, value) in reading.Inputs().Where(input => input.Name != InputNames.Price))
            {
                if (!_measured.TryGetValue(name, out var samples))
                {
                    samples = [];
                    _measured.Add(name, samples);
                }

                samples.Add(new(reading.StartTime.ToInstant(), value));
            }
        }

        _issued.AddRange(part.WeatherForecasts.SelectMany(SeriesAssembler.ToIssuedWeather));
    }

    /// <exception cref="ForecastingException">Two readings give one time different values.</exception>
    public Station Build() =>
        new(id) { Measured = _measured.Keys.ToDictionary(variable => variable, InOrder), Issued = _issued };

    private Sample[] InOrder(string variable)
    {
        Sample[] samples = [.. _measured[variable].Distinct().OrderBy(sample => sample.Start)];
        for (var index = 1; index < samples.Length; index++)
        {
            if (samples[index].Start == samples[index - 1].Start)
            {
                throw new ForecastingException(
                    Codes.ConflictingRepeat,
                    $"The station '{id}' gives {samples[index].Start} a second, different {variable}. Send each once."
                );
            }
        }

        return samples;
    }
}
