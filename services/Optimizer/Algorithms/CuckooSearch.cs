using Forecasting.V1;

namespace Forecasting.Optimizer.Algorithms;

/// <summary>
/// Cuckoo search, with the settings of AlHajri, AlRashidi and EL-Naggar: Lévy flights, then the abandonment of nests.
/// </summary>
internal sealed class CuckooSearch(SearchStart start) : Algorithm(start, defaultPopulation: 25)
{
    private const double DiscoveryProbability = 0.25;
    private const double StepSize = 0.01;
    private const double LevyExponent = 1.5;

    /// <summary>Mantegna's σ for that exponent.</summary>
    private const double LevyScale = 0.6965745;

    public override IEnumerable<Batch> Search()
    {
        var nests = Scatter(Population);
        yield return nests;

        for (var left = Iterations(1000, 2 * Population); left > 0; left--)
        {
            var x = nests.Points;
            var best = nests.Best;
            var flights = Each(Population, i =>
                Point(d => x[i][d] + (StepSize * LevyStep() * (x[i][d] - best[d]) * Gaussian()))
            );
            yield return flights;
            nests.KeepBetter(flights);

            var first = Permutation();
            var second = Permutation();
            var rebuilt = Each(Population, i =>
            {
                var reach = Uniform();
                return Point(d =>
                    x[i][d] + (Uniform() > DiscoveryProbability ? reach * (x[first[i]][d] - x[second[i]][d]) : 0)
                );
            });
            yield return rebuilt;
            nests.KeepBetter(rebuilt);
        }
    }

    private double LevyStep() =>
        LevyScale * Gaussian() / Math.Pow(Math.Max(Math.Abs(Gaussian()), 1e-100), 1 / LevyExponent);

    private int[] Permutation()
    {
        var order = Enumerable.Range(0, Population).ToArray();
        Random.Shuffle(order);
        return order;
    }
}
