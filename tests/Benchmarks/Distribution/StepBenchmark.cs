using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Testing;
using Forecasting.Testing.Reference;

namespace Forecasting.Benchmarks.Distribution;

/// <summary>Day-ahead accuracy at steps of 15 and 30 minutes, and their cost beside that of hours.</summary>
internal sealed class StepBenchmark : IBenchmark
{
    public string Name => "steps";

    public Task Run()
    {
        var all = DistributionSet
            .Victoria.Read()
            .Select(series => (Set: DistributionSet.Victoria, Series: series))
            .ToList();
        all.AddRange(
            DistributionSet.Stentaway.Read("irradiance").Select(series => (DistributionSet.Stentaway, series))
        );
        all.AddRange(
            DistributionSet.Liander.Read("irradiance", "wind").Select(series => (DistributionSet.Liander, series))
        );
        Markdown.Table(
            ["Series", "Step", "MAE", "Coverage", "CPU seconds", "By the hour"],
            all.Select(one => Row(one.Set, one.Series))
        );
        return Task.CompletedTask;
    }

    private static string[] Row(DistributionSet set, HourlySeries series)
    {
        var method = Catalogue.Find(ForecastTask.Hourly, "auto");
        var hours = series.ToHours();
        var (_, hourlySeconds) = Cpu.Time(() => Backtest.Run(method, hours, set.DayAhead, Direct.Context(method)));
        var (run, seconds) = Cpu.Time(() => Backtest.Run(method, series, set.DayAhead, Direct.Context(method)));
        var (error, coverage) = DistributionSet.Score(series, run);
        return
        [
            $"{set.Name} {series.Info.Id}",
            $"{set.Minutes}",
            $"{error:F2}",
            $"{coverage:F1}",
            $"{seconds:F2}",
            $"{hourlySeconds:F2}",
        ];
    }
}
