using System.Diagnostics;
using System.Numerics;
using Forecasting.Models.Hourly.ClockHours;
using Forecasting.Models.Hourly.GaMlp;

namespace Forecasting.Benchmarks.Hourly;

/// <summary>How fast a generation of ga-mlp is scored: 100 networks on 1,200 synthetic rows of 26 inputs.</summary>
internal sealed class PopulationBenchmark : IBenchmark
{
    private const int Inputs = 26;
    private const int Rounds = 15;

    public string Name => "population";

    public Task Run()
    {
        var random = new Random(0);
        double[] Draw(int count, double least) =>
            [.. Enumerable.Range(0, count).Select(_ => least + random.NextDouble())];
        var table = new TrainingRows([.. Enumerable.Range(0, 1200).Select(_ => Draw(Inputs, 0))], Draw(1200, 0));
        var population = Enumerable.Range(0, 100).Select(_ => Draw(Perceptron.WeightCount(Inputs), -0.5)).ToList();
        var scorer = new PopulationScorer(table);
        (string Way, double Milliseconds)[] times =
        [
            (
                "A row at a time, one thread",
                Fastest(() =>
                    [
                        .. population.Select(weights =>
                            table
                                .Rows.Zip(table.Targets, (row, y) => Math.Pow(Perceptron.Predict(weights, row) - y, 2))
                                .Average()
                        ),
                    ]
                )
            ),
            (
                $"{Vector<float>.Count} rows to a vector, one thread",
                Fastest(() => scorer.Score(population, new() { MaxDegreeOfParallelism = 1 }))
            ),
            (
                $"{Vector<float>.Count} rows to a vector, {Environment.ProcessorCount} threads",
                Fastest(() => scorer.Score(population, new()))
            ),
        ];
        Markdown.Table(
            ["Scoring a generation", "ms", "Speed-up"],
            times.Select(time =>
                new[] { time.Way, $"{time.Milliseconds:F1}", $"{times[0].Milliseconds / time.Milliseconds:F1}" }
            )
        );
        return Task.CompletedTask;
    }

    private static double Fastest(Func<double[]> score) =>
        Enumerable
            .Range(0, Rounds)
            .Min(_ =>
            {
                var start = Stopwatch.GetTimestamp();
                score();
                return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
            });
}
