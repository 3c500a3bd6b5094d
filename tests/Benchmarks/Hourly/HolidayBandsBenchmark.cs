using Forecasting.Testing.Reference;

namespace Forecasting.Benchmarks.Hourly;

/// <summary>The coverage of holidays' bands months ahead, in each season.</summary>
internal sealed class HolidayBandsBenchmark : IBenchmark
{
    public string Name => "holiday-bands";

    public Task Run()
    {
        var seasons = FarHolidays.BySeason(yearsBack: 0);
        Markdown.Table(["Season", "Forecasts", "Coverage", "Over p90", "Under p10"], seasons.Select(Row));
        return Task.CompletedTask;

        static string[] Row(SeasonCoverage season) =>
            [season.Season, $"{season.Count}", $"{season.Percent:F0}", $"{season.Above}", $"{season.Below}"];
    }
}
