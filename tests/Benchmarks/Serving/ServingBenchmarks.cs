using Forecasting.Cli.LoadTesting;
using Forecasting.Testing;

namespace Forecasting.Benchmarks.Serving;

/// <summary>Serving on SQLite against the ceiling, with 1,000 series.</summary>
internal sealed class ServingBenchmark : IBenchmark
{
    public string Name => "serving";

    public static string[] Header { get; } =
    ["Path", "A second", "Ceiling", "Share", "p50 at half the rate", "p99", "Lost"];

    public static string[] Row(string path, LoadResult result, double ceiling) =>
        [
            .. Row(path, result.PerSecond, ceiling)[..4],
            $"{result.MedianMilliseconds:0.0} ms",
            $"{result.TailMilliseconds:0.0} ms",
            $"{result.Lost}",
        ];

    public async Task Run()
    {
        using var bench = await Bench.StartAsync(1_000);
        var bare = await bench.CeilingAsync();
        await bench.WarmUpAsync();
        var (reads, bareReads) = await AlternateAsync(() => bench.ReadsAsync(bench.Stub), () => bench.ReadsAsync(bare));
        var (fanOut, bareFanOut) = await AlternateAsync(
            () => bench.FanOutAsync(bench.Stub),
            () => bench.FanOutAsync(bare)
        );
        await bench.BareStreamsAsync(bare);
        var ceiling = await bench.BareStreamsAsync(bare);
        var durable = await bench.Driver.FindLimitAsync(2 * Bench.Stretch, CancellationToken.None);
        var shared = await bench.WhileTrainingAsync(() =>
            bench.Driver.FindLimitAsync(2 * Bench.Stretch, CancellationToken.None)
        );
        await bench.RestartAsync(("Store:CommitDelayMilliseconds", "5"));
        await bench.WarmUpAsync();
        var slow = await bench.Driver.FindLimitAsync(2 * Bench.Stretch, CancellationToken.None);
        Markdown.Table(
            Header,
            [
                Row("Reading the current forecast", reads, bareReads),
                Row("Fan-out to 1,000 subscribers", fanOut, bareFanOut),
                Row("Durable reading in, forecast out", durable, ceiling),
                Row("The same, while the server trains without pause", shared, ceiling),
                Row("The same, 5 ms added to each commit", slow, ceiling),
            ]
        );
    }

    private static string[] Row(string path, double rate, double ceiling) =>
        [path, $"{rate:N0}", $"{ceiling:N0}", $"{100 * rate / ceiling:0.0}%", "", "", ""];

    /// <summary>The second of two turns each, the first being the warm-up.</summary>
    private static async Task<(double Ours, double Ceiling)> AlternateAsync(
        Func<Task<double>> ours,
        Func<Task<double>> ceiling
    )
    {
        await ours();
        await ceiling();
        return (await ours(), await ceiling());
    }
}

/// <summary>The durable path on PostgreSQL, which shares the machine.</summary>
internal sealed class PostgresBenchmark : IBenchmark
{
    public string Name => "serving-postgres";

    public async Task Run()
    {
        await using var postgres = await PostgresServer.StartAsync();
        using var bench = await Bench.StartAsync(1_000, ("Store:Postgres", await postgres.CreateDatabaseAsync()));
        var bare = await bench.CeilingAsync();
        await bench.WarmUpAsync();
        await bench.BareStreamsAsync(bare);
        var ceiling = await bench.BareStreamsAsync(bare);
        Markdown.Table(
            ServingBenchmark.Header,
            [
                ServingBenchmark.Row(
                    "Durable reading in, forecast out, on PostgreSQL",
                    await bench.Driver.FindLimitAsync(2 * Bench.Stretch, CancellationToken.None),
                    ceiling
                ),
            ]
        );
    }
}

/// <summary>Ten times the series, with enough memory for them and with too little.</summary>
internal sealed class FleetBenchmark : IBenchmark
{
    public string Name => "serving-fleet";

    public async Task Run()
    {
        var rows = new List<string[]>();
        double rate;
        using (var small = await Bench.StartAsync(1_000))
        {
            rate = await MeasureAsync(small, "default", 4 * Bench.Stretch);
        }

        // A midnight's reading costs the most, so the larger fleet too is driven through about a day.
        using var large = await Bench.StartAsync(10_000, ("Serving:CacheMegabytes", "10000"));
        await MeasureAsync(large, "1 MB a series", TimeSpan.FromSeconds(1.2 * 24 * large.Fleet.Count / rate));
        await large.RestartAsync(("Serving:CacheMegabytes", "2500"));
        await MeasureAsync(large, "a quarter of that", 4 * Bench.Stretch);
        Markdown.Table(["Series", "Memory setting", "A second", "Resident MB a series", "Wrong or lost"], rows);

        async Task<double> MeasureAsync(Bench bench, string memory, TimeSpan duration)
        {
            await bench.WarmUpAsync();
            var result = await bench.Driver.RunAsync(null, duration, CancellationToken.None);
            rows.Add([
                $"{bench.Fleet.Count:N0}",
                memory,
                $"{result.PerSecond:N0}",
                $"{bench.Megabytes / bench.Fleet.Count:0.00}",
                $"{result.Lost}",
            ]);
            return result.PerSecond;
        }
    }
}

/// <summary>
/// Ten minutes in which every series reports at once every ten seconds, forecasts are kept for a minute, and a
/// subscriber never reads.
/// </summary>
internal sealed class SoakBenchmark : IBenchmark
{
    private const int Series = 1_000;

    public string Name => "serving-soak";

    public async Task Run()
    {
        using var bench = await Bench.StartAsync(Series, ("Serving:KeepForecastsDays", $"{1.0 / 1440}"));
        using var stalled = bench.Connect(bench.Server).WatchForecasts(new());
        using var hour = new PeriodicTimer(TimeSpan.FromSeconds(10));
        var rows = new List<string[]>();
        var lost = 0L;
        for (var round = 1; round <= 60; round++)
        {
            lost += (await bench.Driver.RunAsync(Series * 10, TimeSpan.FromSeconds(0.1), CancellationToken.None)).Lost;
            await hour.WaitForNextTickAsync();
            rows.AddRange(
                round % 12 == 0
                    ?
                    [
                        [
                            $"{round / 6}",
                            $"{bench.Megabytes:N0}",
                            $"{bench.FileMegabytes("serving.db"):N0}",
                            $"{bench.FileMegabytes("serving.db-wal"):N0}",
                            $"{lost}",
                        ],
                    ]
                    : []
            );
        }

        Markdown.Table(["Minute", "Resident MB", "Database MB", "WAL MB", "Lost"], rows);
    }
}
