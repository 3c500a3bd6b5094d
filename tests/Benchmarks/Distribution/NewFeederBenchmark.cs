using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using NodaTime;

namespace Forecasting.Benchmarks.Distribution;

/// <summary>Five zones get only the days before a start, and are scored on the four weeks after it.</summary>
/// <param name="name">What the command line calls it.</param>
/// <param name="weeksBack">How far before the test's starts to look, for choosing settings.</param>
/// <param name="days">The history that each new feeder has.</param>
internal sealed class NewFeederBenchmark(string name, int weeksBack, int days) : IBenchmark
{
    private const int TestDays = 28;

    private static readonly string[] s_new = ["zone01", "zone05", "zone12", "zone14", "zone18"];
    private static readonly LocalDate[] s_starts = [new(2008, 1, 14), new(2008, 3, 24), new(2008, 6, 2)];

    public string Name => name;

    public Task Run()
    {
        var zones = WeatherSets.Zones.Read().FindAll(series => series.Info.Id != "total");
        var feeders = zones.FindAll(series => s_new.Contains(series.Info.Id));
        Markdown.Table(["Donors", "MAE", "Coverage"], [Row(feeders, []), Row(feeders, [.. zones.Except(feeders)])]);
        return Task.CompletedTask;
    }

    private string[] Row(List<HourlySeries> feeders, List<HourlySeries> donors)
    {
        var scores = s_starts
            .SelectMany(start => feeders.Select(feeder => Score(feeder, start.PlusWeeks(-weeksBack), donors)))
            .ToList();
        return
        [
            $"{donors.Count}",
            $"{scores.Average(score => score.Error):F2}",
            $"{scores.Average(score => score.Coverage):F1}",
        ];
    }

    private (double Error, double Coverage) Score(HourlySeries feeder, LocalDate start, List<HourlySeries> donors)
    {
        var method = Catalogue.Find(ForecastTask.Hourly, "auto");
        var zone = feeder.Info.Zone;
        var cut = feeder.Slice(
            feeder.IndexOf(zone.StartOf(start.PlusDays(-days))),
            feeder.IndexOf(zone.StartOf(start.PlusDays(TestDays)))
        );
        var plan = new BacktestPlan
        {
            First = start,
            Last = start.PlusDays(TestDays - 1),
            Rolling = new(),
        };
        return DistributionSet.Score(
            cut,
            Backtest.Run(method, cut, plan, Direct.Context(method) with { Donors = _ => donors })
        );
    }
}
