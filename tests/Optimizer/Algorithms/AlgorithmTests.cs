using Forecasting.Models.Methods;
using Forecasting.Testing;
using Forecasting.Testing.Reference;

namespace Forecasting.Optimizer.Tests.Algorithms;

public sealed class AlgorithmTests
{
    public static TheoryData<string> Algorithms => [.. IOptimizer.Algorithms];

    [Theory, MemberData(nameof(Algorithms))]
    public void It_finds_the_bottom_of_a_bowl_within_its_budget(string algorithm)
    {
        var result = StandardFunction.Sphere.Minimize(algorithm, dimensions: 4, budget: 10_001, seed: 1);

        Assert.InRange(result.Cost, 0, 1e-4);
        Assert.Equal((10_001, "budget spent"), (result.Evaluations, result.StopReason));
        Assert.Equal(result.Cost, result.Convergence[^1]);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void It_is_a_function_of_its_seed(string algorithm)
    {
        double[]? Best(int seed) => StandardFunction.Rastrigin.Minimize(algorithm, 3, 500, seed).Best;

        Assert.Equal(Best(7), Best(7));
        Assert.NotEqual(Best(7), Best(8));
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void It_stays_in_the_box_and_reaches_a_corner(string algorithm)
    {
        var result = Direct.Optimizer.Minimize(
            new(algorithm, [new(-1, 2), new(0.1, 10, ParameterKind.Logarithmic)], 0) { Budget = 3_000 },
            candidates =>
            {
                Assert.All(candidates, x => Assert.True(x[0] is >= -1 and <= 2 && x[1] is >= 0.1 and <= 10));
                return [.. candidates.Select(x => x[0] - x[1])];
            }
        );

        Assert.Equal(-11, result.Cost, 1e-3);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void A_failed_candidate_never_wins(string algorithm)
    {
        double Cost(double x) =>
            x switch
            {
                < -0.5 => double.NegativeInfinity,
                < 0.25 => double.NaN,
                _ => x,
            };

        var result = Direct.Optimizer.Minimize(new(algorithm, [new(-1, 1)], 0) { Budget = 3_000 }, candidates =>
            [.. candidates.Select(x => Cost(x[0]))]
        );

        Assert.InRange(result.Best![0], 0.25, 0.26);
        Assert.InRange(result.Failures, 1, 2_999);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void When_every_candidate_fails_there_is_no_winner(string algorithm)
    {
        var result = Direct.Optimizer.Minimize(
            new(algorithm, [new(0, 1), new(0, 1)], 0) { Budget = 2_000 },
            candidates => [.. candidates.Select(_ => double.NaN)]
        );

        Assert.Null(result.Best);
        Assert.Equal(2_000, result.Failures);
    }

    [Theory, MemberData(nameof(Algorithms))]
    public void An_unbounded_search_leaves_its_first_ranges(string algorithm)
    {
        var search = new Search(algorithm, [new(-0.5, 0.5), new(-0.5, 0.5)], 0) { Budget = 4_000, Unbounded = true };

        var result = Direct.Optimizer.Minimize(search, candidates =>
            [.. candidates.Select(x => Math.Pow(x[0] - 2, 2) + Math.Pow(x[1] + 1, 2))]
        );

        Assert.Equal([2, -1], result.Best!, (wanted, got) => Math.Abs(wanted - got) < 0.05);
    }

    [Fact]
    public void Cma_es_solves_ten_dimensional_rosenbrock_on_most_seeds() =>
        Assert.InRange(
            Enumerable
                .Range(0, 10)
                .Count(seed => StandardFunction.Rosenbrock.Minimize("cma-es", 10, 10_000, seed).Cost < 1e-8),
            7,
            10
        );

    [Fact]
    public void Without_a_budget_cma_es_stops_when_it_converges() =>
        Assert.Equal("converged", StandardFunction.Sphere.Minimize("cma-es", 3, 0, 0).StopReason);

    [Fact]
    public void One_point_breeding_keeps_the_elite_and_splices_or_mutates_the_rest()
    {
        var generations = new List<IReadOnlyList<double[]>>();
        var search = new Search("ga", [.. Enumerable.Repeat(new SearchParameter(-0.5, 0.5), 449)], 0)
        {
            Population = 100,
            Iterations = 1,
            Unbounded = true,
            Breeding = new(EliteShare: 0.1, MutationShare: 0.2, GeneMutationProbability: 0.05, MutationScale: 0.2),
        };

        Direct.Optimizer.Minimize(search, candidates =>
        {
            generations.Add(candidates);
            return StandardFunction.Sphere.Score(candidates);
        });

        var inherited = generations[0].SelectMany(genes => genes).ToHashSet();
        var newGenes = generations[1].Select(child => child.Count(gene => !inherited.Contains(gene))).ToList();
        Assert.Equal((90, 70), (newGenes.Count, newGenes.Count(count => count == 0)));
        Assert.Equal(0.05, newGenes.Sum() / (20.0 * 449), 0.01);
    }
}
