using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Hourly.Auto.Learning;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Numerics;
using Forecasting.Testing;
using Forecasting.Testing.Reference;

namespace Forecasting.Benchmarks.Hourly;

/// <summary>
/// What the hourly <c>auto</c> costs: a whole backtest beside the peers', its growth with the history, and its matrix
/// kernel beside the processor's peak.
/// </summary>
internal sealed class HourlySpeedBenchmark : IBenchmark
{
    private const int Runs = 3;

    public string Name => "hourly-speed";

    public async Task Run()
    {
        var grid = RealGrid.Named("isone");
        var runs = Enumerable.Range(0, Runs).Select(_ => Backtest(grid)).OrderBy(run => run.Seconds).ToList();
        var peers = await PeersSeconds();
        var shortFit = FitSeconds(grid, days: 395);
        var longFit = FitSeconds(grid, days: 3950);
        var kernel = Best(KernelGigaflops);
        var peak = Best(PeakGigaflops);
        Markdown.Table(
            ["Measure", "Result", "Goal"],
            [
                ["`forecast backtest hourly`, isone 2014, start to exit", $"{runs[Runs / 2].Seconds:F1} s", ""],
                [
                    "As a share of the peers' blend",
                    peers is null ? "skipped" : $"{runs[Runs / 2].Seconds / peers:F2} of {peers:F1} s",
                    "at most 0.45",
                ],
                ["Peak memory", $"{runs.Max(run => run.Bytes) / 1e6:F0} MB", "at most 1,000 MB"],
                [
                    "Training on 3,950 days, and on 395",
                    $"{longFit:F2} s / {shortFit:F2} s = {longFit / shortFit:F1}",
                    "at most 12",
                ],
                [
                    "The matrix kernel, on one core",
                    $"{kernel:F0} GFLOP/s, {kernel / peak:P0} of the {peak:F0} that 256-bit multiply-adds reach",
                    "",
                ],
            ]
        );
    }

    private static (double Seconds, long Bytes) Backtest(RealGrid grid)
    {
        using var folder = new ScratchFolder();
        var clock = Stopwatch.StartNew();
        var bytes = 0L;
        using var process = Process.Start(
            new ProcessStartInfo(
                "dotnet",
                [
                    Path.Combine(AppContext.BaseDirectory, "forecast.dll"),
                    "backtest",
                    "hourly",
                    Repository.Data($"{grid.Name}.csv"),
                    "--timezone",
                    grid.Zone,
                    "--holidays",
                    grid.Holidays,
                    "--from",
                    $"{grid.TestYear}-01-01",
                    "--to",
                    $"{grid.TestYear}-12-31",
                    "--output",
                    folder["scores.csv"],
                ]
            )
            {
                RedirectStandardError = true,
            }
        )!;
        process.BeginErrorReadLine();
        for (; !process.WaitForExit(50); process.Refresh())
        {
            bytes = Math.Max(bytes, process.HasExited ? 0 : process.PeakWorkingSet64);
        }

        return process.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, bytes)
            : throw new InvalidOperationException($"The backtest ended with {process.ExitCode}.");
    }

    /// <summary>Twice the time of LightGBM and the ridge, since their quantiles need a second fit.</summary>
    private static async Task<double?> PeersSeconds()
    {
        if (await Peers.Python(Repository.PeerScript("peers.py"), "day:isone") is not { } output)
        {
            return null;
        }

        var lines = output.Split('\n');
        var columns = lines[1].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        double Seconds(string peer) =>
            double.Parse(
                lines
                    .Select(line =>
                        line.Split("  ", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                    )
                    .First(cells => cells.FirstOrDefault() == peer)[1 + Array.IndexOf(columns, "seconds")],
                CultureInfo.InvariantCulture
            );
        return 2 * (Seconds("LightGBM") + Seconds("ridge ARX"));
    }

    private static double FitSeconds(RealGrid grid, int days)
    {
        var method = new HourlyAutoMethod();
        var end = grid.Hours.IndexOf(grid.Hours.Midnight(grid.TestYear, 1, 1));
        return 1
            / Best(() =>
            {
                var clock = Stopwatch.StartNew();
                HourlyTraining.Fit(
                    method,
                    grid.Hours.Slice(end - (24 * days), end),
                    screen: true,
                    Direct.Context(method)
                );
                return 1 / clock.Elapsed.TotalSeconds;
            });
    }

    private static double Best(Func<double> rate) => Enumerable.Range(0, Runs).Max(_ => rate());

    /// <summary>The product that dominates training: a batch through a network's first layer.</summary>
    private static double KernelGigaflops()
    {
        const int Rows = NetworkTrainer.Batch;
        const int Depth = 120;
        const int Columns = 96;
        const int Repeats = 3000;
        var a = Enumerable.Repeat(0.5f, Rows * Depth).ToArray();
        var b = Enumerable.Repeat(0.5f, Depth * Columns).ToArray();
        var c = new float[Rows * Columns];
        var clock = Stopwatch.StartNew();
        for (var repeat = 0; repeat < Repeats; repeat++)
        {
            MatrixKernel.Multiply(a, Depth, 1, b, c, Rows, Depth, Columns);
        }

        return 2.0 * Rows * Depth * Columns * Repeats / clock.Elapsed.TotalNanoseconds;
    }

    /// <summary>Twelve independent chains of multiply-adds, which never leave the registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double PeakGigaflops()
    {
        const int Repeats = 100_000_000;
        var began = Stopwatch.GetTimestamp();
        var x = Vector256.Create(Random.Shared.NextSingle());
        Vector256<float> a = x;
        Vector256<float> b = a + x;
        Vector256<float> c = b + x;
        Vector256<float> d = c + x;
        Vector256<float> e = d + x;
        Vector256<float> f = e + x;
        Vector256<float> g = f + x;
        Vector256<float> h = g + x;
        Vector256<float> i = h + x;
        Vector256<float> j = i + x;
        Vector256<float> k = j + x;
        Vector256<float> l = k + x;
        for (var repeat = 0; repeat < Repeats; repeat++)
        {
            a = Vector256.MultiplyAddEstimate(x, x, a);
            b = Vector256.MultiplyAddEstimate(x, x, b);
            c = Vector256.MultiplyAddEstimate(x, x, c);
            d = Vector256.MultiplyAddEstimate(x, x, d);
            e = Vector256.MultiplyAddEstimate(x, x, e);
            f = Vector256.MultiplyAddEstimate(x, x, f);
            g = Vector256.MultiplyAddEstimate(x, x, g);
            h = Vector256.MultiplyAddEstimate(x, x, h);
            i = Vector256.MultiplyAddEstimate(x, x, i);
            j = Vector256.MultiplyAddEstimate(x, x, j);
            k = Vector256.MultiplyAddEstimate(x, x, k);
            l = Vector256.MultiplyAddEstimate(x, x, l);
        }

        // Using the sums keeps the compiler from dropping the loop.
        var used = float.IsNaN(Vector256.Sum(a + b + c + d + e + f + g + h + i + j + k + l)) ? 0 : 1;
        return used * 2.0 * 12 * Vector256<float>.Count * Repeats / Stopwatch.GetElapsedTime(began).TotalNanoseconds;
    }
}
