using Forecasting.V1;

namespace Forecasting.Optimizer.Algorithms;

/// <summary>Particle swarm optimization with constriction. The whole swarm moves at once.</summary>
internal sealed class ParticleSwarm(SearchStart start) : Algorithm(start, defaultPopulation: 30)
{
    private const double Inertia = 0.7298;
    private const double Attraction = 1.49618;
    private const double TopSpeed = 0.2;

    public override IEnumerable<Batch> Search()
    {
        var bests = Scatter(Population);
        yield return bests;

        var positions = bests.Points.ToArray();
        var velocities = new double[Population, Dimensions];
        for (var left = Iterations(1000, Population); left > 0; left--)
        {
            var leader = bests.Best;
            var moved = Each(Population, particle => Point(d => Move(particle, d, leader)));
            yield return moved;

            positions = moved.Points;
            bests.KeepBetter(moved);
        }

        double Move(int particle, int d, double[] leader)
        {
            var x = positions[particle][d];
            var pull = (Uniform() * (bests.Points[particle][d] - x)) + (Uniform() * (leader[d] - x));
            var velocity = Math.Clamp((Inertia * velocities[particle, d]) + (Attraction * pull), -TopSpeed, TopSpeed);
            var hitsWall = Confine(x + velocity) != x + velocity;
            velocities[particle, d] = hitsWall ? 0 : velocity;
            return x + velocity;
        }
    }
}
