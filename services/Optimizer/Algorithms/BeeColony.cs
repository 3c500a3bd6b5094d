using Forecasting.V1;

namespace Forecasting.Optimizer.Algorithms;

/// <summary>The artificial bee colony. The employed bees fly as one batch, and the onlookers as another.</summary>
internal sealed class BeeColony(SearchStart start) : Algorithm(start, defaultPopulation: 20)
{
    private const int PatiencePerDimension = 20;

    public override IEnumerable<Batch> Search()
    {
        var sources = Scatter(Population);
        yield return sources;

        var failures = new int[Population];
        for (var left = Iterations(500, 2 * Population); left > 0; left--)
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
            if (failures[stalest] > PatiencePerDimension * Dimensions)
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
        // The least weight lets a colony whose every source has failed draw evenly.
        double total = 0;
        var cumulative = costs
            .Select(cost => total += Math.Clamp(cost < 0 ? 1 - cost : 1 / (1 + cost), 1e-300, 1e300))
            .ToArray();
        return
        [
            .. costs
                .Select(_ => Array.BinarySearch(cumulative, Uniform() * total))
                .Select(found => found < 0 ? ~found : found),
        ];
    }
}
