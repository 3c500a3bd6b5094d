namespace Forecasting.Series.Data;

/// <summary>One value a year, from <paramref name="FirstYear"/> on.</summary>
public sealed record AnnualSeries(SeriesInfo Info, int FirstYear, double[] Load) : LoadSeries(Info, Load)
{
    public int LastYear => FirstYear + Count - 1;

    /// <summary>The value of a year, or NaN when there is none.</summary>
    public double this[int year] => year >= FirstYear && year <= LastYear ? Load[year - FirstYear] : double.NaN;

    /// <summary>The years before <paramref name="year"/>.</summary>
    public AnnualSeries Before(int year) => this with { Load = Load[..Math.Clamp(year - FirstYear, 0, Count)] };
}
