using Forecasting.Series.Data;
using Forecasting.Testing.Reference;

namespace Forecasting.Benchmarks.Hourly;

/// <summary>Day-ahead accuracy with a choice of stations, and with real weather forecasts.</summary>
internal sealed class WeatherBenchmark : IBenchmark
{
    private const string Total = "total";

    public string Name => "weather";

    public Task Run()
    {
        var zones = WeatherSets.With(WeatherSets.Zones, "stations").FindAll(series => series.Info.Id != Total);
        var companies = WeatherSets.With(WeatherSets.Companies, "stations").FindAll(series => series.Info.Id != Total);
        var issued = WeatherSets.With(WeatherSets.Companies, "issued").FindAll(series => series.Info.Id == Total);
        Markdown.Table(
            ["Set", "MAE, % of the mean load", "Coverage"],
            [
                Row("gefcom2012, 20 zones, with its stations", WeatherSets.Zones, zones),
                Row("bigdeal, 3 companies, with its stations", WeatherSets.Companies, companies),
                Row("bigdeal's total, with the forecasts issued", WeatherSets.Companies, issued),
                Row(
                    "bigdeal's total, with actual weather",
                    WeatherSets.Companies,
                    [issued[0] with { IssuedWeather = [] }]
                ),
            ]
        );
        return Task.CompletedTask;
    }

    private static string[] Row(string name, DistributionSet set, List<HourlySeries> all)
    {
        var scores = all.ConvertAll(series => WeatherSets.Score(set, series));
        return [name, $"{scores.Average(score => score.Error):F2}", $"{scores.Average(score => score.Coverage):F1}"];
    }
}
