using Forecasting.Models.Backtesting;
using Forecasting.Models.Hierarchies;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Testing;
using Forecasting.Testing.Reference;

namespace Forecasting.Benchmarks.Distribution;

/// <summary>The accuracy of totals that are summed from their zones, each with its own stations.</summary>
internal sealed class HierarchyBenchmark : IBenchmark
{
    private const string Total = "total";

    public string Name => "hierarchies";

    public Task Run()
    {
        DistributionSet[] sets = [WeatherSets.Companies, WeatherSets.Zones];
        Markdown.Table(["Set", "Total's MAE", "Its coverage", "Members' MAE", "Their coverage"], sets.Select(Row));
        return Task.CompletedTask;
    }

    private static string[] Row(DistributionSet set)
    {
        var method = Catalogue.Find(ForecastTask.Hourly, "auto");
        var all = WeatherSets.With(set, "stations").ToDictionary(series => series.Info.Id);
        var members = all.Keys.Where(id => id != Total).ToList();
        var backtest = new HierarchyBacktest(
            new([.. members.Select(id => new Membership(Total, id))], all.Keys),
            all.Values,
            set.DayAhead
        );
        var runs = members.ToDictionary(
            id => id,
            id => Backtest.Run(method, all[id], backtest.PlanFor(id), Direct.Context(method))
        );
        backtest.AddParents(method.Name, runs);
        var total = DistributionSet.Score(all[Total], runs[Total]);
        var scores = members.ConvertAll(id => DistributionSet.Score(all[id], runs[id]));
        return
        [
            set.Name,
            $"{total.Error:F2}",
            $"{total.Coverage:F1}",
            $"{scores.Average(score => score.Error):F2}",
            $"{scores.Average(score => score.Coverage):F1}",
        ];
    }
}
