using NodaTime;

namespace Forecasting.Models.Hourly.Auto.Features;

/// <summary>Where in the year a day lies.</summary>
internal sealed class TimeOfYear
{
    public const int Harmonics = 6;

    private const float DaysPerYear = 365.25f;

    private readonly float[] _sines = new float[Harmonics + 1];
    private readonly float[] _cosines = new float[Harmonics + 1];

    /// <param name="date">The day.</param>
    /// <param name="hasSeasons">False makes every wave zero, for a history too short to learn seasons from.</param>
    public TimeOfYear(LocalDate date, bool hasSeasons)
    {
        var nearestYear = date.Month == 12 ? date.Year + 1 : date.Year;
        DaysFromNewYear = Period.DaysBetween(new(nearestYear, 1, 1), date);
        if (!hasSeasons)
        {
            return;
        }

        var (sine, cosine) = MathF.SinCos(MathF.Tau * date.DayOfYear / DaysPerYear);
        _sines[1] = sine;
        _cosines[1] = cosine;
        for (var k = 2; k <= Harmonics; k++)
        {
            _sines[k] = (_sines[k - 1] * cosine) + (_cosines[k - 1] * sine);
            _cosines[k] = (_cosines[k - 1] * cosine) - (_sines[k - 1] * sine);
        }
    }

    /// <summary>The days since 1 January, or in December the negative days until it.</summary>
    public int DaysFromNewYear { get; }

    public float Sine(int harmonic = 1) => _sines[harmonic];

    public float Cosine(int harmonic = 1) => _cosines[harmonic];
}
