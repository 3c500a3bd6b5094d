namespace Forecasting.Models.Hourly.Auto;

/// <summary>The scale on which a day is modelled: logarithmic near the recent level and straight far from it, so that zero and negative load have a place.</summary>
/// <param name="Level">The mean size of the last four weeks' load.</param>
/// <param name="Unit">The change in logarithms that counts as 1.</param>
internal readonly record struct LoadScale(float Level, float Unit)
{
    private const float Low = 0.6f;
    private const float High = 1.6f;

    public Profile Forward(in Profile load)
    {
        var ratio = load * (1 / Level);
        return (
                ratio.Clamp(Low, High).Log()
                + (Profile.Max(ratio - High, 0) * (1 / High))
                - (Profile.Max(Low - ratio, 0) * (1 / Low))
            ) * (1 / Unit);
    }

    public Profile Back(in Profile value)
    {
        var (log, low, high) = (value * Unit, MathF.Log(Low), MathF.Log(High));
        return (log.Clamp(low, high).Exp() + (Profile.Max(log - high, 0) * High) - (Profile.Max(low - log, 0) * Low))
            * Level;
    }
}
