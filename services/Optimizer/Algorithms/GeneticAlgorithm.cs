using Forecasting.Optimizer.Searches;
using Forecasting.V1;

namespace Forecasting.Optimizer.Algorithms;

/// <summary>A real-coded genetic algorithm with elitism and tournaments of three.</summary>
/// <remarks>
/// By default children are blends, with a mutation that fades. <see cref="OnePointBreeding"/> gives the Khorasan
/// paper's operators.
/// </remarks>
internal sealed class GeneticAlgorithm : Algorithm
{
    private const int BlendElites = 2;
    private const double BlendProbability = 0.9;
    private const double FirstMutationScale = 0.1;
    private const double LargestMutationScale = 1e6;
    private const int DefaultGenerations = 200;
    private const int TournamentSize = 3;

    public GeneticAlgorithm(SearchStart start)
        : base(start, defaultPopulation: 50)
    {
        if (start.Breeding is { } breeding && !IsValid(breeding))
        {
            throw SearchSpace.Invalid(
                "breeding",
                "The shares and the probability lie from 0 to 1, the shares sum to at most 1 and leave room "
                    + "for a child, and the scale lies from 0 to a million."
            );
        }
    }

    public override IEnumerable<Batch> Search()
    {
        var breeding = Start.Breeding;
        var elites = breeding is null
            ? BlendElites
            : Math.Clamp((int)Math.Round(breeding.EliteShare * Population), 1, Population - 1);
        var generations = Iterations(DefaultGenerations, Population - elites);
        var parents = Scatter(Population);
        yield return parents;

        for (long generation = 0; generation < generations; generation++)
        {
            var scale = FirstMutationScale * (1 - ((double)generation / generations));
            var children = Each(Population - elites, child => Breed(parents, child, scale));
            yield return children;

            var ranking = parents.Ranking();
            for (var child = 0; child < children.Points.Length; child++)
            {
                parents.Take(ranking[elites + child], children, child);
            }
        }
    }

    private static bool IsValid(OnePointBreeding breeding) =>
        breeding is { EliteShare: >= 0 and < 1, MutationShare: >= 0 }
        && breeding.EliteShare + breeding.MutationShare <= 1
        && breeding.GeneMutationProbability is >= 0 and <= 1
        && breeding.MutationScale is >= 0 and <= LargestMutationScale;

    private double[] Breed(Batch parents, int child, double fadingScale)
    {
        if (Start.Breeding is not { } breeding)
        {
            var blend = Blend(Select(parents), Select(parents));
            return Mutate(blend, 1.0 / Dimensions, fadingScale);
        }

        var isMutant = child < Math.Round(breeding.MutationShare * Population);
        return isMutant
            ? Mutate(Select(parents), breeding.GeneMutationProbability, breeding.MutationScale)
            : Splice(Select(parents), Select(parents));
    }

    private double[] Select(Batch parents)
    {
        var winner = Random.Next(Population);
        for (var round = 1; round < TournamentSize; round++)
        {
            var rival = Random.Next(Population);
            winner = parents.Costs[rival] < parents.Costs[winner] ? rival : winner;
        }

        return parents.Points[winner];
    }

    private double[] Blend(double[] a, double[] b) =>
        Uniform() < BlendProbability ? Point(d => a[d] + (((2 * Uniform()) - 0.5) * (b[d] - a[d]))) : a;

    private double[] Splice(double[] a, double[] b)
    {
        var cut = Random.Next(1, Dimensions);
        return [.. a.AsSpan(0, cut), .. b.AsSpan(cut)];
    }

    private double[] Mutate(double[] genes, double probability, double scale) =>
        Point(d => genes[d] + (Uniform() < probability ? scale * Gaussian() : 0));
}
