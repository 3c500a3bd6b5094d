using NodaTime;

namespace Forecasting.Series.Data;

/// <summary>Each local day's peak and mean temperature, from <paramref name="FirstDate"/> on.</summary>
/// <param name="Info">What the series is.</param>
/// <param name="FirstDate">The date of index 0.</param>
/// <param name="Load">The daily peaks.</param>
/// <param name="TemperatureCelsius">As long as <paramref name="Load"/>; NaN where unknown.</param>
public sealed record DailySeries(SeriesInfo Info, LocalDate FirstDate, double[] Load, double[] TemperatureCelsius)
    : LoadSeries(Info, Load)
{
    public LocalDate DateAt(int index) => FirstDate.PlusDays(index);

    public int IndexOf(LocalDate date) => Period.DaysBetween(FirstDate, date);
}
