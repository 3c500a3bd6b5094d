using System.Diagnostics;
using System.Globalization;
using Forecasting.Models.Outlooks;
using Forecasting.Series.Data;
using Forecasting.Testing;
using Forecasting.Testing.Reference;

namespace Forecasting.Benchmarks.Outlooks;

/// <summary>The outlook's time beside a peer's, and how its time and memory grow with the work.</summary>
internal sealed class OutlookSpeedBenchmark : IBenchmark
{
    private const int Repeats = 5;

    /// <summary>Prints the least seconds that the peer takes for five years, once its data is read.</summary>
    private const string TimePeer = """
        import sys, timeit
        from pathlib import Path
        sys.dont_write_bytecode = True
        sys.path.insert(0, str(Path(sys.argv[1]).parent))
        import peers_outlook
        load, temperature = peers_outlook.read(Path(sys.argv[2]).parent, "isone")
        first = load.index[-1].year + 1
        years = list(range(first, first + 5))
        print(min(timeit.repeat(lambda: peers_outlook.vanilla(99)(load, temperature, years), number=1, repeat=5)))
        """;

    public string Name => "outlook-speed";

    public async Task Run()
    {
        var hours = RealGrid.Named("isone").Hours;
        var usual = new OutlookPlan();
        var usualSeconds = Seconds(hours, usual, seriesCount: 1);
        string[] Row(string work, OutlookPlan plan, int seriesCount = 1) =>
            [
                work,
                $"{Seconds(hours, plan, seriesCount) / usualSeconds:F1}",
                $"{Process.GetCurrentProcess().PeakWorkingSet64 >> 20}",
            ];

        Console.WriteLine($"Ten years of 500 paths, with screening and the fit, take {usualSeconds:F2} s.\n");
        Markdown.Table(
            ["Work", "Time, against that", "The process's peak memory so far, MB"],
            [
                Row("with each hour's quantiles", usual with { IncludesProfile = true, IncludesHours = true }),
                Row("4 times the years", usual with { HorizonYears = 40 }),
                Row("4 times the paths", usual with { Paths = 2_000 }),
                Row("4 times the series", usual, seriesCount: 4),
            ]
        );

        var script = Repository.PeerScript("peers_outlook.py");
        if (await Peers.Python("-c", TimePeer, script, Repository.Data("isone.csv")) is { } printed)
        {
            var peerSeconds = double.Parse(printed, CultureInfo.InvariantCulture);
            Console.WriteLine(
                $"That is {usualSeconds / peerSeconds:F2} of the time of the peer's five years of 99 paths.\n"
            );
        }
    }

    private static double Seconds(HourlySeries hours, OutlookPlan plan, int seriesCount)
    {
        return Enumerable.Range(0, Repeats).Min(_ => Once());

        double Once()
        {
            var watch = Stopwatch.StartNew();
            for (var series = 0; series < seriesCount; series++)
            {
                new OutlookForecaster(hours, plan, new()).Forecast(_ => { });
            }

            return watch.Elapsed.TotalSeconds;
        }
    }
}
