using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Hourly.Auto.Learning;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;

namespace Forecasting.Models.Outlooks.Fitting;

/// <summary>What a date adds to the shape: by itself, and for each unit of heating and of cooling.</summary>
internal readonly record struct DateEffect(Profile Own, Profile PerHeating, Profile PerCooling);

/// <summary>What a day of weather adds to the shape, with its heating and cooling.</summary>
internal readonly struct WeatherEffect(Profile own, Profile heating, Profile cooling)
{
    public readonly Profile Own = own;
    public readonly Profile Heating = heating;
    public readonly Profile Cooling = cooling;

    /// <summary>The load as a share of the level, when this weather falls on a date.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Profile On(in DateEffect date) => date.Own + Own + (Heating * date.PerHeating) + (Cooling * date.PerCooling);
}

/// <summary>
/// The hourly load as a share of its yearly mean, for any day of past weather on any date: a ridge regression for each
/// clock hour, after Hong, Wilson and Xie (2014).
/// </summary>
internal sealed class LoadShape
{
    private const double HalfLifeYears = 3;

    /// <summary>The drift's regressor moves by 1 in this many years.</summary>
    private const float DriftYears = 5;

    private static readonly RidgePenalty s_penalty = new(Hourly: 100, Pooled: 100);

    private readonly DateTerms _dates;
    private readonly Profile[] _coefficients;
    private readonly TemperatureTerms _temperatures;
    private readonly int _firstWeatherDay;
    private readonly WeatherEffect[] _weather;
    private readonly ConcurrentDictionary<int, DateEffect> _dateEffects = [];

    /// <param name="relativeLoad">The load over its yearly mean.</param>
    /// <param name="weather">The temperatures.</param>
    /// <param name="info">The calendar and the clock.</param>
    /// <param name="drifts">Whether the history is long enough to tell a changing shape from the seasons.</param>
    /// <param name="parallel">The threads.</param>
    public LoadShape(
        ClockDays relativeLoad,
        WeatherYears weather,
        SeriesInfo info,
        bool drifts,
        ParallelOptions parallel
    )
    {
        var fitted = Enumerable
            .Range(relativeLoad.First, relativeLoad.Values.Length)
            .Where(day => relativeLoad.IsWhole(day) && weather.Measured.IsWhole(day))
            .ToList();
        var temperatures = new TemperatureTerms(weather.Temperature, fitted);
        _dates = new(info);
        _temperatures = temperatures;

        var (own, withWeather) = _dates.Of(LocalDays.FromDayNumber(fitted[0]));
        var rows = new DayRows(fitted.Count, temperatures.Count + own.Length + (2 * withWeather.Length) + 1);
        Parallel.For(0, fitted.Count, parallel, WriteRow);
        _coefficients = HourlyRidge.Fit(rows, rows.Targets, s_penalty, parallel);
        Drift = _coefficients[^1] * (1 / DriftYears);

        _firstWeatherDay = weather.Temperature.First;
        _weather = EffectsOf(weather.Temperature);

        void WriteRow(int index)
        {
            var day = fitted[index];
            var age = (float)((relativeLoad.End - day) / ClockDays.DaysPerYear);
            var date = _dates.Of(LocalDays.FromDayNumber(day));
            Span<Profile> row = stackalloc Profile[rows.Width];
            temperatures.Write(day, row);
            var count = temperatures.Count;
            foreach (var term in date.Own)
            {
                row[count++] = term;
            }

            foreach (var term in date.WithWeather)
            {
                row[count++] = term * temperatures.Heating(day);
                row[count++] = term * temperatures.Cooling(day);
            }

            row[count] = drifts ? -age / DriftYears : 0;
            rows.Set(index, row);

            // The penalty draws the intercept toward zero, so the target is the departure from the mean.
            rows.Targets[index] = relativeLoad[day] - 1;
            rows.Weights[index] = (float)Math.Pow(0.5, age / HalfLifeYears);
        }
    }

    /// <summary>How much each clock hour's share has changed in a year.</summary>
    public Profile Drift { get; }

    public ref readonly WeatherEffect Weather(int day) => ref _weather[day - _firstWeatherDay];

    /// <summary>A date's effect, with the shape as it stands at the end of the history.</summary>
    public DateEffect Date(int day) => _dateEffects.GetOrAdd(day, static (day, shape) => shape.Compute(day), this);

    /// <summary>The effect of each day of any record of temperatures without gaps.</summary>
    public WeatherEffect[] EffectsOf(ClockDays temperature)
    {
        var temperatures = new TemperatureTerms(temperature, _temperatures);
        var effects = new WeatherEffect[temperature.Values.Length];
        var terms = new Profile[temperatures.Count];
        for (var day = temperature.First; day < temperature.End; day++)
        {
            temperatures.Write(day, terms);
            var own = HourlyRidge.Predict(_coefficients.AsSpan(0, terms.Length), terms);
            effects[day - temperature.First] = new(own, temperatures.Heating(day), temperatures.Cooling(day));
        }

        return effects;
    }

    private DateEffect Compute(int day)
    {
        var (ownTerms, withWeather) = _dates.Of(LocalDays.FromDayNumber(day));
        var next = _temperatures.Count;
        Profile own = 1;
        foreach (var term in ownTerms)
        {
            own += term * _coefficients[next++];
        }

        Profile perHeating = 0;
        Profile perCooling = 0;
        foreach (var term in withWeather)
        {
            perHeating += term * _coefficients[next++];
            perCooling += term * _coefficients[next++];
        }

        return new(own, perHeating, perCooling);
    }
}
