using Forecasting.V1;
using MathNet.Numerics.Distributions;

namespace Forecasting.Optimizer.Algorithms;

/// <summary>
/// Points to score. The costs are filled in before the algorithm goes on; a failure's is positive infinity.
/// </summary>
internal sealed class Batch(double[][] points)
{
    public double[][] Points => points;

    public double[] Costs { get; } = new double[points.Length];

    public double[] Best => Points[Array.IndexOf(Costs, Costs.Min())];

    /// <summary>The indices from best to worst. Ties keep their order, so that a search repeats exactly.</summary>
    public int[] Ranking() => [.. Enumerable.Range(0, Costs.Length).OrderBy(i => Costs[i])];

    /// <summary>Puts a point of another batch, with its cost, in the place <paramref name="index"/>.</summary>
    public void Take(int index, Batch source, int sourceIndex)
    {
        Points[index] = source.Points[sourceIndex];
        Costs[index] = source.Costs[sourceIndex];
    }

    /// <summary>Takes each trial that beats the point in its place.</summary>
    public void KeepBetter(Batch trials)
    {
        for (var i = 0; i < Costs.Length; i++)
        {
            if (trials.Costs[i] < Costs[i])
            {
                Take(i, trials, i);
            }
        }
    }
}

/// <summary>A search of the unit cube, written as a loop that yields whenever it needs costs.</summary>
/// <remarks>
/// The arithmetic is scalar, so that replicas with different vector units agree. A point is never changed once yielded.
/// </remarks>
internal abstract class Algorithm(SearchStart start, int defaultPopulation)
{
    /// <summary>How far an unbounded search may stray, in ranges. It only keeps the arithmetic finite.</summary>
    private const double Farthest = 1e12;

    public int Population { get; } = start.Population > 0 ? start.Population : defaultPopulation;

    /// <summary>Whether it ended before its iterations did.</summary>
    public bool HasConverged { get; protected set; }

    protected SearchStart Start => start;

    protected int Dimensions { get; } = start.Parameters.Count;

    protected Random Random { get; } = new(start.Seed);

    public abstract IEnumerable<Batch> Search();

    /// <summary>The iterations asked for, or those that the budget pays for, or the default.</summary>
    protected long Iterations(int byDefault, int evaluationsEach) =>
        start switch
        {
            { Iterations: > 0 } => start.Iterations,
            { Budget: > 0 } => ((start.Budget - 1) / evaluationsEach) + 1,
            _ => byDefault,
        };

    protected double Uniform() => Random.NextDouble();

    protected double Gaussian() => Normal.Sample(Random, 0, 1);

    protected double Confine(double coordinate) =>
        start.Unbounded ? Math.Clamp(coordinate, -Farthest, Farthest) : Math.Clamp(coordinate, 0, 1);

    /// <summary>Builds a point coordinate by coordinate, confined to the cube.</summary>
    protected double[] Point(Func<int, double> coordinate)
    {
        var point = new double[Dimensions];
        for (var d = 0; d < point.Length; d++)
        {
            point[d] = Confine(coordinate(d));
        }

        return point;
    }

    protected static Batch Each(int count, Func<int, double[]> point) =>
        new([.. Enumerable.Range(0, count).Select(point)]);

    protected Batch Scatter(int count) => Each(count, _ => Point(_ => Uniform()));
}
