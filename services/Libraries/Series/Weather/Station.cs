using Forecasting.Series.Data;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Series.Weather;

/// <summary>A variable's value for the time that begins at <paramref name="Start"/>.</summary>
public readonly record struct Sample(Instant Start, double Value);

/// <summary>A place's weather, which any number of series may use.</summary>
/// <param name="Id">Its name.</param>
public sealed record Station(string Id)
{
    /// <summary>Each variable's known values, in order of time.</summary>
    public IReadOnlyDictionary<string, Sample[]> Measured { get; init; } = new Dictionary<string, Sample[]>();

    /// <summary>Its forecasts, under the variables' plain names.</summary>
    public IReadOnlyList<IssuedWeather> Issued { get; init; } = [];

    /// <summary>The station that the inputs of a series of weather make.</summary>
    public static Station Of(HourlySeries weather) =>
        new(weather.Info.Id)
        {
            Measured = weather.Inputs.ToDictionary(
                input => input.Key,
                input =>
                    input
                        .Value.Select((value, index) => new Sample(weather.TimeAt(index), value))
                        .Where(sample => !double.IsNaN(sample.Value))
                        .ToArray()
            ),
            Issued = weather.IssuedWeather,
        };

    /// <summary>
    /// Values for the hours of a series, which may start off the station's. An hour takes the mean of its samples if
    /// one starts with it, and otherwise the line between neighbours that are at most an hour apart.
    /// </summary>
    /// <param name="variable">What the samples measure.</param>
    /// <param name="samples">Known values, in order of time.</param>
    /// <param name="anyHour">The start of any one of the hours.</param>
    public static IEnumerable<Sample> OnHours(string variable, Sample[] samples, Instant anyHour)
    {
        var hour = Step.Hour;
        for (var index = 0; index < samples.Length; index++)
        {
            var sample = samples[index];
            var start = hour.After(anyHour, hour.Ceiling(sample.Start - anyHour));
            if (start == sample.Start)
            {
                yield return new(start, MeanUntil(variable, samples.AsSpan(index), hour.After(start)));
            }
            else if (index + 1 < samples.Length && samples[index + 1] is var next && next.Start > start)
            {
                var distance = next.Start - sample.Start;
                if (distance <= hour.Duration)
                {
                    yield return new(start, Between(variable, sample, next, (start - sample.Start) / distance));
                }
            }
        }
    }

    /// <summary>Its forecasts on the hours of a series, named as that series' inputs.</summary>
    /// <param name="anyHour">The start of any one of the hours.</param>
    public IEnumerable<IssuedWeather> IssuedOnHours(Instant anyHour) =>
        from value in Issued
        group new Sample(value.Start, value.Value) by (value.Issued, value.Input) into forecast
        let name = InputNames.At(forecast.Key.Input, Id)
        from sample in OnHours(name, [.. forecast.OrderBy(sample => sample.Start)], anyHour)
        select new IssuedWeather(forecast.Key.Issued, sample.Start, name, sample.Value);

    /// <summary>The station without the values that were measured outside a time.</summary>
    public Station MeasuredWithin(Interval time) =>
        this with
        {
            Measured = Measured.ToDictionary(
                variable => variable.Key,
                variable => Array.FindAll(variable.Value, sample => time.Contains(sample.Start))
            ),
        };

    private static double MeanUntil(string variable, ReadOnlySpan<Sample> samples, Instant end)
    {
        var count = 1;
        while (count < samples.Length && samples[count].Start < end)
        {
            count++;
        }

        return count == 1
            ? samples[0].Value
            : HourMeans.Mean(Array.ConvertAll(samples[..count].ToArray(), sample => sample.Value), variable);
    }

    /// <summary>An impossible value is passed on whole, since blending would hide it from screening.</summary>
    private static double Between(string variable, Sample before, Sample after, double share) =>
        (WeatherRules.IsInRange(variable, before.Value), WeatherRules.IsInRange(variable, after.Value)) switch
        {
            (false, _) => before.Value,
            (_, false) => after.Value,
            _ => before.Value + (share * (after.Value - before.Value)),
        };
}
