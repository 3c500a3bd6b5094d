using Forecasting.Examples;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Hierarchies;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Testing;

namespace Forecasting.Benchmarks.Distribution;

/// <summary>What the parents of a one-off forecast cost beside its members, for fleets of two sizes.</summary>
internal sealed class ReconcilingBenchmark : IBenchmark
{
    /// <summary>Only these are fitted. The rest of a fleet repeats them, and their time is scaled up.</summary>
    private const int Fitted = 20;

    private const int FeedersPerSubstation = 10;

    public string Name => "reconciling";

    public Task Run()
    {
        var method = Catalogue.Find(ForecastTask.Hourly, "auto");
        var feeders = Enumerable
            .Range(0, Fitted)
            .Select(seed => SyntheticLoad.Hours(new(2025, 3, 31), days: 91, weatherDays: 1, seed))
            .ToList();
        Forecast();
        var (runs, seconds) = Cpu.Time(Forecast);
        Row(Fitted * FeedersPerSubstation);
        Markdown.Table(["Feeders", "Their CPU seconds", "Parents' CPU seconds", "%"], [Row(1_000), Row(10_000)]);
        return Task.CompletedTask;

        List<MethodRun> Forecast() =>
            feeders.ConvertAll(feeder => Backtest.Run(method, feeder, new(), Direct.Context(method)));

        string[] Row(int count)
        {
            var own = seconds * count / Fitted;
            var parents = Reconcile(feeders, runs, count);
            return [$"{count:N0}", $"{own:F0}", $"{parents:F2}", $"{100 * parents / own:F2}"];
        }
    }

    private static double Reconcile(List<HourlySeries> feeders, List<MethodRun> fitted, int count)
    {
        var series = Enumerable
            .Range(0, count)
            .Select(k => feeders[k % Fitted] with { Info = SyntheticLoad.Toronto with { Id = $"feeder {k}" } })
            .ToList();
        var runs = series.Index().ToDictionary(one => one.Item.Info.Id, one => fitted[one.Index % Fitted]);
        var rows = series
            .Select((one, k) => new Membership($"substation {k / FeedersPerSubstation}", one.Info.Id))
            .ToList();
        rows.AddRange([.. rows.Select(row => new Membership("company", row.Parent)).Distinct()]);
        return Cpu.Time(() =>
            new HierarchyBacktest(new(rows, runs.Keys), series, new()).AddParents("auto", runs)
        ).Seconds;
    }
}
