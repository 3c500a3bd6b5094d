using Forecasting.Models.Holidays;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using NodaTime;

namespace Forecasting.Testing.Reference;

/// <summary>How the holidays of one season fell against their bands.</summary>
/// <param name="Season">The season.</param>
/// <param name="Count">The forecasts scored.</param>
/// <param name="Above">The peaks over p90.</param>
/// <param name="Below">The peaks under p10.</param>
public sealed record SeasonCoverage(string Season, int Count, int Above, int Below)
{
    public double Percent => 100.0 * (Count - Above - Below) / Count;
}

/// <summary>
/// Scores the holiday <c>auto</c>'s bands one to twelve months ahead, from daily peaks and with no coming weather.
/// </summary>
public static class FarHolidays
{
    private const int Years = 4;

    /// <summary>The three grids together, from each 1 January and 1 July of four years.</summary>
    /// <param name="yearsBack">How long before each grid's test year the last of those years is.</param>
    public static List<SeasonCoverage> BySeason(int yearsBack)
    {
        var misses = RealGrid.All.SelectMany(grid => Misses(grid, grid.TestYear - yearsBack));
        return
        [
            .. misses
                .GroupBy(miss => miss.Season, miss => miss.Side)
                .Select(season => new SeasonCoverage(
                    season.Key,
                    season.Count(),
                    season.Count(side => side > 0),
                    season.Count(side => side < 0)
                )),
        ];
    }

    private static IEnumerable<(string Season, int Side)> Misses(RealGrid grid, int lastYear)
    {
        var days = grid.Hours.ToDays();
        var isSouthern = grid.Zone.StartsWith("Australia", StringComparison.Ordinal);
        var origins = Enumerable
            .Range(0, 2 * Years)
            .Select(back => new LocalDate(lastYear, 7, 1).PlusMonths(-6 * back));
        foreach (var peak in origins.SelectMany(origin => Forecast(days, origin)))
        {
            var date = peak.Holiday.Date;
            var actual = days.Load.Skip(days.IndexOf(date)).FirstOrDefault(double.NaN);
            if (double.IsFinite(actual))
            {
                var side = Math.Sign(actual - Math.Clamp(actual, peak.Quantiles[0], peak.Quantiles[^1]));
                yield return (SeasonOf(date.PlusMonths(isSouthern ? 6 : 0).Month), side);
            }
        }
    }

    private static IReadOnlyList<HolidayPeak> Forecast(DailySeries days, LocalDate origin)
    {
        var count = days.IndexOf(origin);
        var known = days with { Load = days.Load[..count], TemperatureCelsius = days.TemperatureCelsius[..count] };
        var method = (IHolidayMethod)Catalogue.Find(ForecastTask.Holidays, "auto");
        var model = HolidayForecaster.Fit(method, known, screen: true, FitContext.Alone(method)).Model;
        var time = known.EndOfLoad();
        var holidays = HolidayForecaster.Coming(days.Info, time, origin.PlusDays(30), origin.PlusDays(364));
        return HolidayForecaster.Forecast(model, known, time, holidays, QuantileLevels.Default).Peaks;
    }

    /// <summary>September counts as summer, since it has heat waves.</summary>
    private static string SeasonOf(int northernMonth) =>
        northernMonth switch
        {
            >= 3 and <= 5 => "spring",
            >= 6 and <= 9 => "summer",
            10 or 11 => "autumn",
            _ => "winter",
        };
}
