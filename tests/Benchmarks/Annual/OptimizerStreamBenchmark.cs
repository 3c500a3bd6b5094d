using System.Diagnostics;
using Forecasting.Models.Annual;
using Forecasting.Models.Methods;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using MathNet.Numerics.Statistics;

namespace Forecasting.Benchmarks.Annual;

/// <summary>
/// What the hybrid pays for searching through the gRPC stream, on the transport that the embedded services use.
/// </summary>
internal sealed class OptimizerStreamBenchmark : IBenchmark
{
    private const int WarmUpPairs = 10;
    private const int Pairs = 21;

    public string Name => "optimizer-stream";

    public async Task Run()
    {
        await using var server = await HostedOptimizer.StartAsync();
        var remote = server.Remote(CancellationToken.None);
        var rows = await Task.Factory.StartNew(
            () => ((string[])["order=auto", "order=1,2,0"]).Select(order => Compare(order, remote)).ToList(),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        Console.WriteLine($"`arima-ga-svr` on Tehran: medians of {Pairs} alternating runs.\n");
        Markdown.Table(["Setting", "Direct, ms", "Through the stream, ms", "Overhead % (goal: at most 5)"], rows);
    }

    private static string[] Compare(string order, IOptimizer remote)
    {
        var method = AnnualTables.Method("arima-ga-svr");
        var tehran = AnnualTables.Paper("tehran");
        double Time(IOptimizer optimizer)
        {
            var began = Stopwatch.GetTimestamp();
            AnnualForecaster.Fit(
                method,
                tehran,
                Direct.Context(method, order) with
                {
                    Optimizer = optimizer,
                    Parallel = new() { MaxDegreeOfParallelism = Environment.ProcessorCount },
                }
            );
            return Stopwatch.GetElapsedTime(began).TotalMilliseconds;
        }

        var pairs = Enumerable
            .Range(0, WarmUpPairs + Pairs)
            .Select(_ => (Direct: Time(Direct.Optimizer), Stream: Time(remote)))
            .ToList()[WarmUpPairs..];
        var direct = pairs.Select(pair => pair.Direct).Median();
        var stream = pairs.Select(pair => pair.Stream).Median();
        return [$"`{order}`", $"{direct:F0}", $"{stream:F0}", $"{100 * ((stream / direct) - 1):F1}"];
    }
}
