using Forecasting.Models.Outlooks;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;

namespace Forecasting.Testing.Reference;

/// <summary>
/// Scores the outlook on the real grids: from each 1 January, on up to five years, without the pandemic's.
/// </summary>
public static class OutlookProtocol
{
    private const double HoursPerYear = 8766;

    private static readonly int[] s_pandemicYears = [2020, 2021];

    /// <summary>Each grid's scores, by lead and measure.</summary>
    public static ILookup<(string Lead, string Measure), OutlookScores> Scores() =>
        RealGrid
            .All.SelectMany(grid =>
                OutlookBacktest.Run(grid.Hours, new() { HorizonYears = 5 }, s_pandemicYears, new(), _ => { }).Scores
            )
            .ToLookup(scores => (scores.Lead, scores.Measure));

    /// <summary>
    /// From each origin, the error of the third year's energy in percent, with a steady trend laid over a grid.
    /// </summary>
    public static List<double> ThirdYearErrors(RealGrid grid, double trendPercent)
    {
        var load = grid.Hours.Load.Select(
            (value, hour) => value * Math.Pow(1 + (trendPercent / 100), hour / HoursPerYear)
        );
        var series = grid.Hours with { Load = [.. load] };
        var zone = series.Info.Zone;
        var firstOrigin = zone.DateOf(series.Start).PlusDays(-5).Year + 4;
        var origins = Enumerable
            .Range(firstOrigin, s_pandemicYears[0] - 2 - firstOrigin)
            .Where(origin => zone.StartOf(new(origin + 3, 1, 1)) <= series.LoadEnd);
        return [.. origins.Select(origin => ThirdYearError(series, origin))];
    }

    private static double ThirdYearError(HourlySeries series, int origin)
    {
        var outlook = new OutlookForecaster(series, new() { Origin = origin, HorizonYears = 3 }, new()).Forecast(_ =>
        { });
        var energy = outlook
            .Scenarios[0]
            .Periods.Last(period => period.Period == Season.Year && period.Measure == LoadMeasure.Energy);
        var first = series.IndexOf(series.Info.Zone.StartOf(new(energy.Year, 1, 1)));
        var end = series.IndexOf(series.Info.Zone.StartOf(new(energy.Year + 1, 1, 1)));
        return 100 * ((energy.Forecast / series.Load[first..end].Sum()) - 1);
    }
}
