using Forecasting.Models.Methods;
using Forecasting.Testing.Reference;
using MathNet.Numerics.Statistics;

namespace Forecasting.Benchmarks.Annual;

/// <summary>The six optimizers on standard functions, at equal budgets.</summary>
internal sealed class OptimizersBenchmark : IBenchmark
{
    private const int Dimensions = 10;
    private const int Seeds = 25;
    private const double Solved = 1e-8;

    private static readonly StandardFunction[] Functions =
    [
        StandardFunction.Sphere,
        StandardFunction.Rosenbrock,
        StandardFunction.Rastrigin,
        StandardFunction.Ackley,
    ];

    public string Name => "optimizers";

    public Task Run()
    {
        foreach (var budget in (int[])[1_000, 10_000])
        {
            Console.WriteLine(
                $"{Dimensions} dimensions, {budget:N0} evaluations: the median cost of {Seeds} seeds, and in "
                    + $"brackets how many came below {Solved:0e0}.\n"
            );
            Markdown.Table(
                ["Optimizer", .. Functions.Select(function => function.Name), "Round trips"],
                IOptimizer.Algorithms.Select(algorithm => Row(algorithm, budget))
            );
        }

        return Task.CompletedTask;
    }

    private static IEnumerable<string> Row(string algorithm, int budget)
    {
        var runs = Functions
            .Select(function =>
                Enumerable
                    .Range(0, Seeds)
                    .Select(seed => function.Minimize(algorithm, Dimensions, budget, seed))
                    .ToList()
            )
            .ToList();
        var cells = runs.Select(results =>
            $"{results.Select(result => result.Cost).Median():0.0e0} ({results.Count(result => result.Cost < Solved)})"
        );
        return [$"`{algorithm}`", .. cells, $"{runs[0][0].Convergence.Count}"];
    }
}
