using Forecasting.V1;
using MathNet.Numerics.Statistics;

namespace Forecasting.Optimizer.Algorithms;

/// <summary>Simulated annealing with a step that adapts to the share of moves accepted.</summary>
/// <remarks>
/// A single chain would cost a round trip per move, so a stage's moves are shared among chains that step together
/// at one temperature. After each stage the worse half of the chains restart from the better half.
/// </remarks>
internal sealed class SimulatedAnnealing(SearchStart start) : Algorithm(start, defaultPopulation: 10)
{
    private const int FirstSample = 20;
    private const int DefaultStages = 300;
    private const int StepsPerStage = 10;
    private const double DefaultCooling = 0.9;
    private const double FastestCooling = 0.5;
    private const double StepFactor = 1.5;

    public override IEnumerable<Batch> Search()
    {
        var sample = Scatter(Math.Max(FirstSample, Population));
        yield return sample;

        var chains = new Batch(new double[Population][]);
        foreach (var (chain, index) in sample.Ranking().Take(Population).Index())
        {
            chains.Take(chain, sample, index);
        }

        var spread = sample.Costs.Where(double.IsFinite).StandardDeviation();
        var temperature = double.IsFinite(spread) ? spread : 1;
        var stages = Iterations(DefaultStages, StepsPerStage * Population);

        // A shorter run cools faster, so as to end about as cold.
        var cooling = Math.Max(FastestCooling, Math.Pow(DefaultCooling, (double)DefaultStages / stages));
        var stepSize = 0.1;
        for (; stages > 0; stages--, temperature *= cooling)
        {
            var accepted = 0;
            for (var step = 0; step < StepsPerStage; step++)
            {
                var moves = Each(Population, i => Point(d => chains.Points[i][d] + (stepSize * Gaussian())));
                yield return moves;
                accepted += Accept(chains, moves, temperature);
            }

            stepSize = ((double)accepted / (StepsPerStage * Population)) switch
            {
                > 0.4 => Math.Min(1, stepSize * StepFactor),
                < 0.2 => stepSize / StepFactor,
                _ => stepSize,
            };
            var ranking = chains.Ranking();
            for (var rank = 0; rank < Population / 2; rank++)
            {
                chains.Take(ranking[^(rank + 1)], chains, ranking[rank]);
            }
        }
    }

    /// <summary>Applies Metropolis' rule to each chain, and counts the moves accepted.</summary>
    private int Accept(Batch chains, Batch moves, double temperature)
    {
        var accepted = 0;
        for (var i = 0; i < Population; i++)
        {
            if (
                moves.Costs[i] <= chains.Costs[i]
                || Uniform() < Math.Exp((chains.Costs[i] - moves.Costs[i]) / temperature)
            )
            {
                chains.Take(i, moves, i);
                accepted++;
            }
        }

        return accepted;
    }
}
