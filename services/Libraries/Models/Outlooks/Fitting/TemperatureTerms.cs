using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Numerics;

namespace Forecasting.Models.Outlooks.Fitting;

/// <summary>The regressors that a day of weather gives, whatever date it falls on.</summary>
internal sealed class TemperatureTerms
{
    /// <summary>Brings degrees to the size of the other regressors.</summary>
    private const float PerDegree = 0.1f;

    /// <summary>Buildings answer the temperature within hours, and their fabric within days.</summary>
    private const float FastHalfLifeHours = 3;
    private const float SlowHalfLifeHours = 24;

    private const int SampledDays = 1024;
    private const double HeatingQuantile = 0.35;
    private const double CoolingQuantile = 0.65;

    /// <summary>The quantiles, of each clock hour's own temperatures, at which the response may bend.</summary>
    private static readonly double[] s_knotQuantiles = [0.05, 0.2, 0.4, 0.6, 0.8, 0.95];

    private static readonly SortingNetwork s_sorting = new(SampledDays);

    private readonly int _firstDay;
    private readonly float _meanCelsius;

    /// <summary>The temperature as measured, and smoothed fast and slowly.</summary>
    private readonly Profile[][] _temperatures;
    private readonly Profile[][] _knots;
    private readonly Profile _heatingKnot;
    private readonly Profile _coolingKnot;

    /// <param name="temperature">In °C, without gaps.</param>
    /// <param name="fitted">The days that have load, whose temperatures set the knots.</param>
    public TemperatureTerms(ClockDays temperature, IReadOnlyList<int> fitted)
    {
        _firstDay = temperature.First;
        _meanCelsius = fitted.Average(day => temperature[day].Mean);
        _temperatures = Smoothings(temperature, _meanCelsius);

        var sorted = Array.ConvertAll(_temperatures, days =>
            SortByHour([.. fitted.Select(day => days[day - _firstDay])])
        );
        _knots = Array.ConvertAll(sorted, days =>
            Array.ConvertAll(s_knotQuantiles, share => SortingNetwork.Quantile(days, share))
        );
        _heatingKnot = SortingNetwork.Quantile(sorted[1], HeatingQuantile);
        _coolingKnot = SortingNetwork.Quantile(sorted[1], CoolingQuantile);
    }

    /// <summary>The terms of other weather, at the same knots.</summary>
    public TemperatureTerms(ClockDays temperature, TemperatureTerms like)
    {
        _firstDay = temperature.First;
        _meanCelsius = like._meanCelsius;
        _temperatures = Smoothings(temperature, _meanCelsius);
        _knots = like._knots;
        _heatingKnot = like._heatingKnot;
        _coolingKnot = like._coolingKnot;
    }

    public int Count => _temperatures.Length * (1 + s_knotQuantiles.Length);

    /// <summary>How cold a day is, for the terms that vary with the date.</summary>
    public Profile Heating(int day) => Profile.Max(_heatingKnot - _temperatures[1][day - _firstDay], 0);

    public Profile Cooling(int day) => Profile.Max(_temperatures[1][day - _firstDay] - _coolingKnot, 0);

    /// <summary>Writes each temperature, and its degrees beyond each knot, counted away from the middle.</summary>
    public void Write(int day, Span<Profile> terms)
    {
        var count = 0;
        for (var kind = 0; kind < _temperatures.Length; kind++)
        {
            var temperature = _temperatures[kind][day - _firstDay];
            terms[count++] = temperature;
            for (var k = 0; k < s_knotQuantiles.Length; k++)
            {
                var above = temperature - _knots[kind][k];
                terms[count++] = Profile.Max(s_knotQuantiles[k] < 0.5 ? 0 - above : above, 0);
            }
        }
    }

    private static Profile[][] Smoothings(ClockDays temperature, float meanCelsius)
    {
        var measured = Array.ConvertAll(temperature.Values, day => (day - meanCelsius) * PerDegree);
        return [measured, Smooth(measured, FastHalfLifeHours), Smooth(measured, SlowHalfLifeHours)];
    }

    /// <summary>Sorts each clock hour of an even sample of the days, which is enough to place a knot.</summary>
    private static Profile[] SortByHour(Profile[] days)
    {
        var sample = new Profile[SampledDays];
        for (var k = 0; k < sample.Length; k++)
        {
            sample[k] = days[(int)((long)k * days.Length / sample.Length)];
        }

        s_sorting.Sort(sample);
        return sample;
    }

    private static Profile[] Smooth(Profile[] days, float halfLifeHours)
    {
        Profile[] smoothed = [.. days];
        var rate = 1 - MathF.Pow(0.5f, 1 / halfLifeHours);
        var mean = days[0][0];
        foreach (ref var hour in Profile.Flat(smoothed))
        {
            mean += rate * (hour - mean);
            hour = mean;
        }

        return smoothed;
    }
}
