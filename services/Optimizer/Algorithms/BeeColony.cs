using Forecasting.V1;

namespace Forecasting.Optimizer.Algorithms;

/// <summary>The artificial bee colony. The employed bees fly as one batch, and the onlookers as another.</summary>
internal sealed class BeeColony(SearchStart start) : Algorithm(start, defaultPopulation: 20)
{
    private const int DefaultCycles = 500;

    /// <summary>A source is abandoned after this many failed trials for each dimension.</summary>
    private const int TrialLimitPerDimension = 20;

    /// <summary>Above zero, so that a colony whose every source has failed draws evenly.</summary>
    private const double LeastFitness = 1e-300;

    /// <summary>Small enough that the sum stays finite.</summary>
    private const double GreatestFitness = 1e300;

    public override IEnumerable<Batch> Search()
    {
        var sources = Scatter(Population);
        yield return sources;

        var failures = new int[Population];
        for (var left = Iterations(DefaultCycles, 2 * Population); left > 0; left--)
        {
            foreach (var onlookers in (bool[])[false, true])
            {
                var visited = onlookers ? DrawByQuality(sources.Costs) : [.. Enumerable.Range(0, Population)];
                var trials = Each(Population, bee => Neighbour(sources.Points, visited[bee]));
                yield return trials;

                foreach (var (bee, source) in visited.Index())
                {
                    failures[source] = trials.Costs[bee] < sources.Costs[source] ? 0 : failures[source] + 1;
                    if (trials.Costs[bee] <= sources.Costs[source])
                    {
                        sources.Take(source, trials, bee);
                    }
                }
            }

            var stalest = Array.IndexOf(failures, failures.Max());
            if (failures[stalest] > TrialLimitPerDimension * Dimensions)
            {
                var scout = Scatter(1);
                yield return scout;
                sources.Take(stalest, scout, 0);
                failures[stalest] = 0;
            }
        }
    }

    private double[] Neighbour(double[][] sources, int source)
    {
        var other = sources[(source + Random.Next(1, Population)) % Population];
        var point = (double[])sources[source].Clone();
        var d = Random.Next(Dimensions);
        point[d] = Confine(point[d] + (((2 * Uniform()) - 1) * (point[d] - other[d])));
        return point;
    }

    private int[] DrawByQuality(double[] costs)
    {
        var cumulative = new double[costs.Length];
        var total = 0.0;
        for (var source = 0; source < costs.Length; source++)
        {
            var fitness = costs[source] < 0 ? 1 - costs[source] : 1 / (1 + costs[source]);
            total += Math.Clamp(fitness, LeastFitness, GreatestFitness);
            cumulative[source] = total;
        }

        var drawn = new int[costs.Length];
        for (var bee = 0; bee < drawn.Length; bee++)
        {
            var found = Array.BinarySearch(cumulative, Uniform() * total);
            drawn[bee] = found < 0 ? ~found : found;
        }

        return drawn;
    }
}
