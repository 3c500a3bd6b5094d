using Forecasting.Models.Methods;

namespace Forecasting.Testing.Reference;

/// <summary>A test function for optimizers, whose minimum is 0, with its usual box.</summary>
public sealed record StandardFunction(string Name, double Low, double High, Func<double[], double> Cost)
{
    public static StandardFunction Sphere { get; } = new("sphere", -5.12, 5.12, x => x.Sum(v => v * v));

    public static StandardFunction Rosenbrock { get; } =
        new("Rosenbrock", -5, 10, x =>
            x.Zip(x.Skip(1), (a, b) => (100 * Math.Pow(b - (a * a), 2)) + Math.Pow(1 - a, 2)).Sum()
        );

    public static StandardFunction Rastrigin { get; } =
        new("Rastrigin", -5.12, 5.12, x => x.Sum(v => (v * v) + 10 - (10 * Math.Cos(2 * Math.PI * v))));

    public static StandardFunction Ackley { get; } =
        new("Ackley", -32.768, 32.768, x =>
            20
            + Math.E
            - (20 * Math.Exp(-0.2 * Math.Sqrt(x.Average(v => v * v))))
            - Math.Exp(x.Average(v => Math.Cos(2 * Math.PI * v)))
        );

    public Search Search(string algorithm, int dimensions, int budget, int seed) =>
        new(algorithm, [.. Enumerable.Repeat(new SearchParameter(Low, High), dimensions)], seed) { Budget = budget };

    public double[] Score(IReadOnlyList<double[]> candidates) => [.. candidates.Select(Cost)];

    public SearchResult Minimize(string algorithm, int dimensions, int budget, int seed) =>
        Direct.Optimizer.Minimize(Search(algorithm, dimensions, budget, seed), Score);
}
