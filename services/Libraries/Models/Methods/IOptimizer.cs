namespace Forecasting.Models.Methods;

/// <summary>The searches that a fit can ask for.</summary>
public interface IOptimizer
{
    /// <summary>The algorithms, as the setting <c>optimizer</c> names them.</summary>
    static IReadOnlyList<string> Algorithms { get; } = ["ga", "cuckoo", "pso", "annealing", "bee-colony", "cma-es"];

    /// <summary>The setting by which a tuned method lets the caller choose among them.</summary>
    static Setting Choice(string byDefault) =>
        new("optimizer", byDefault, $"What tunes it: {string.Join(", ", Algorithms)}.");

    /// <summary>Minimizes a function that the caller evaluates, a generation at a time.</summary>
    /// <param name="search">The space, the algorithm and the seed.</param>
    /// <param name="score">
    /// Gives each candidate's cost, once. NaN or infinity marks one that failed, which never wins.
    /// </param>
    SearchResult Minimize(Search search, Func<IReadOnlyList<double[]>, double[]> score);
}

/// <summary>How a parameter's range is searched.</summary>
public enum ParameterKind
{
    Real,

    /// <summary>Whole numbers, both ends included.</summary>
    Whole,

    /// <summary>Positive numbers, spread evenly over their logarithms.</summary>
    Logarithmic,
}

/// <summary>One dimension of a search.</summary>
public sealed record SearchParameter(double Low, double High, ParameterKind Kind = ParameterKind.Real);

/// <summary>
/// Makes the GA breed as the Khorasan paper's does: children come from one-point crossover or from mutation, never
/// both.
/// </summary>
/// <param name="EliteShare">The share of a generation that survives.</param>
/// <param name="MutationShare">The share made by mutation. Crossover makes the rest.</param>
/// <param name="GeneMutationProbability">The chance that a mutant's gene changes.</param>
/// <param name="MutationScale">The standard deviation of that change, as a share of the gene's range.</param>
public sealed record OnePointBreeding(
    double EliteShare,
    double MutationShare,
    double GeneMutationProbability,
    double MutationScale
);

/// <summary>A search, which is a function of these settings and of the costs.</summary>
/// <param name="Algorithm">One of <see cref="IOptimizer.Algorithms"/>.</param>
/// <param name="Parameters">The space. A candidate holds one value for each.</param>
/// <param name="Seed">The source of every random choice.</param>
public sealed record Search(string Algorithm, IReadOnlyList<SearchParameter> Parameters, int Seed)
{
    /// <summary>Individuals, nests, particles, chains or food sources. Zero means the algorithm's default.</summary>
    public int Population { get; init; }

    /// <summary>
    /// Generations, stages or cycles. Zero means as many as the budget pays for, or else the algorithm's default.
    /// </summary>
    public int Iterations { get; init; }

    /// <summary>The most candidates to score. Zero means no limit.</summary>
    public int Budget { get; init; }

    /// <summary>Whether the ranges bound only the first generation.</summary>
    public bool Unbounded { get; init; }

    /// <summary>Replaces the GA's blend crossover. The other algorithms take none.</summary>
    public OnePointBreeding? Breeding { get; init; }
}

/// <summary>What a search found.</summary>
/// <param name="Best">The best candidate, or null when every one failed.</param>
/// <param name="Cost">Its cost.</param>
/// <param name="Evaluations">The candidates scored.</param>
/// <param name="Failures">Those among them that failed.</param>
/// <param name="StopReason">Why it ended, in words.</param>
/// <param name="Convergence">The best cost after each generation, from the first that held a success.</param>
public sealed record SearchResult(
    double[]? Best,
    double Cost,
    long Evaluations,
    long Failures,
    string StopReason,
    IReadOnlyList<double> Convergence
);
