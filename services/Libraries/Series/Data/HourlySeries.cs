using NodaTime;

namespace Forecasting.Series.Data;

/// <summary>Consecutive real hours, so that an index difference is always a time difference.</summary>
/// <param name="Info">What the series is.</param>
/// <param name="Start">The start of hour 0. It is off the UTC hour in zones such as Tehran's.</param>
/// <param name="Load">Hours after the last known load carry future weather.</param>
public sealed record HourlySeries(SeriesInfo Info, Instant Start, double[] Load) : LoadSeries(Info, Load)
{
    public Step Step => Info.Step;

    /// <summary>Weather forecasts with their issue times.</summary>
    public IReadOnlyList<IssuedWeather> IssuedWeather { get; init; } = [];

    /// <summary>The end of the last hour whose load is known.</summary>
    public Instant LoadEnd => TimeAt(LoadCount);

    /// <summary>The start of the first hour whose load is known. Weather may begin earlier.</summary>
    public Instant LoadStart => TimeAt(Math.Max(0, Array.FindIndex(Load, double.IsFinite)));

    public Instant TimeAt(int index) => Step.After(Start, index);

    /// <summary>The index of the hour that holds an instant. It may lie outside the series.</summary>
    public int IndexOf(Instant time) => Step.Between(Start, time);

    /// <summary>The hours from <paramref name="from"/> up to <paramref name="to"/>, cut to those that exist.</summary>
    public HourlySeries Slice(int from, int to)
    {
        from = Math.Clamp(from, 0, Count);
        to = Math.Clamp(to, from, Count);
        return this with
        {
            Start = TimeAt(from),
            Load = Load[from..to],
            Inputs = Inputs.ToDictionary(input => input.Key, input => input.Value[from..to]),
        };
    }
}

/// <summary>One value of a weather forecast.</summary>
/// <param name="Issued">When it became known.</param>
/// <param name="Start">The start of the hour that it describes.</param>
/// <param name="Input">The input's name.</param>
/// <param name="Value">The value forecast.</param>
public readonly record struct IssuedWeather(Instant Issued, Instant Start, string Input, double Value);
