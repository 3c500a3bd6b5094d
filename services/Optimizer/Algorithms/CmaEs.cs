using Forecasting.Optimizer.Searches;
using Forecasting.V1;

namespace Forecasting.Optimizer.Algorithms;

/// <summary>
/// The covariance matrix adaptation evolution strategy. Given a budget, it starts afresh whenever it converges.
/// </summary>
internal sealed class CmaEs : Algorithm
{
    /// <summary>The covariance matrix takes memory by the square of the dimensions, and time by their cube.</summary>
    private const int MostDimensions = 500;

    public CmaEs(SearchStart start)
        : base(start, defaultPopulation: 4 + (int)(3 * Math.Log(start.Parameters.Count)))
    {
        if (Dimensions > MostDimensions)
        {
            throw SearchSpace.Invalid(
                "parameters",
                $"cma-es takes at most {MostDimensions} parameters, and this search has {Dimensions:N0}. "
                    + "Choose another algorithm."
            );
        }
    }

    public override IEnumerable<Batch> Search()
    {
        var left = Iterations(1000, Population);
        do
        {
            var sample = Scatter(Population);
            yield return sample;

            var distribution = new SearchDistribution(sample.Best, Population);
            for (; left > 0 && !distribution.HasCollapsed; left--)
            {
                var offspring = Each(Population, _ =>
                {
                    var drawn = distribution.Draw(Gaussian);
                    return Point(d => drawn[d]);
                });
                yield return offspring;
                distribution.Adapt(offspring);
            }
        } while (left > 0 && Start.Budget > 0);
        HasConverged = left > 0;
    }
}
