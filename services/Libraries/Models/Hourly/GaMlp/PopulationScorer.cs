using System.Numerics;
using System.Runtime.CompilerServices;
using Forecasting.Models.Hourly.ClockHours;

namespace Forecasting.Models.Hourly.GaMlp;

/// <summary>
/// Gives each network of a generation its mean squared error: a network to a thread, and a training row to each lane of
/// a vector.
/// </summary>
/// <remarks>Single precision doubles the lanes, and is ample for ranking networks whose inputs lie in [0, 1].</remarks>
internal sealed class PopulationScorer
{
    private const int UnitsAtOnce = 4;

    /// <summary>A sigmoid is flat beyond this, and the exponential stays within range.</summary>
    private const float Saturation = 30;

    private readonly int _rows;

    /// <summary>For each block of rows, a vector for each input and one of ones for the bias.</summary>
    private readonly Vector<float>[][] _blocks;

    /// <summary>The lanes that pad the last block have a weight of 0.</summary>
    private readonly Vector<float>[] _targets;
    private readonly Vector<float>[] _laneWeights;

    public PopulationScorer(TrainingRows table)
    {
        _rows = table.Rows.Length;
        _targets = Lanes(table.Targets);
        _laneWeights = Lanes(Enumerable.Repeat(1.0, _rows));
        Vector<float>[][] columns = [.. table.Columns().Select(Lanes), _laneWeights];
        _blocks =
        [
            .. Enumerable.Range(0, _targets.Length).Select(block => Array.ConvertAll(columns, column => column[block])),
        ];
    }

    public double[] Score(IReadOnlyList<double[]> population, ParallelOptions options)
    {
        var costs = new double[population.Count];
        Parallel.For(0, costs.Length, options, i =>
            costs[i] = MeanSquaredError(Array.ConvertAll(population[i], weight => (float)weight))
        );
        return costs;
    }

    private static Vector<float>[] Lanes(IEnumerable<double> values) =>
        [
            .. values
                .Select(value => (float)value)
                .Chunk(Vector<float>.Count)
                .Select(lanes => new Vector<float>([.. lanes, .. new float[Vector<float>.Count - lanes.Length]])),
        ];

    /// <summary>
    /// weight / (1 + e^−sum), to a few parts in a million. The library's exponential works in double precision, and
    /// costs more than the rest of the network.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> WeightedSigmoid(Vector<float> sum, float weight)
    {
        const float Ln2 = 0.69314718f;
        var x = Vector.MinNative(Vector.MaxNative(-sum, new(-Saturation)), new(Saturation));
        var doublings = Vector.Round(x * (1 / Ln2));
        var rest = x - (doublings * Ln2);
        var series = Vector.MultiplyAddEstimate(rest, new(1 / 120f), new(1 / 24f));
        series = Vector.MultiplyAddEstimate(rest, Vector.MultiplyAddEstimate(rest, series, new(1 / 6f)), new(0.5f));
        series = Vector.MultiplyAddEstimate(
            rest,
            Vector.MultiplyAddEstimate(rest, series, Vector<float>.One),
            Vector<float>.One
        );

        // Adding to a float's exponent bits multiplies it by a power of two.
        return new Vector<float>(weight)
            / (
                Vector<float>.One
                + Vector.AsVectorSingle(Vector.AsVectorInt32(series) + (Vector.ConvertToInt32Native(doublings) << 23))
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MeanSquaredError(ReadOnlySpan<float> weights)
    {
        var squares = Vector<float>.Zero;
        for (var block = 0; block < _blocks.Length; block++)
        {
            var inputs = _blocks[block];
            var output = weights[(Perceptron.Units * inputs.Length)..];
            var error = new Vector<float>(output[^1]) - _targets[block];
            for (var unit = 0; unit < Perceptron.Units; unit += UnitsAtOnce)
            {
                // Four sums at once keep the processor busy while each waits for its own last step.
                ReadOnlySpan<float> a = weights.Slice(unit * inputs.Length, inputs.Length);
                ReadOnlySpan<float> b = weights.Slice((unit + 1) * inputs.Length, inputs.Length);
                ReadOnlySpan<float> c = weights.Slice((unit + 2) * inputs.Length, inputs.Length);
                ReadOnlySpan<float> d = weights.Slice((unit + 3) * inputs.Length, inputs.Length);
                Vector<float> sumA = default;
                Vector<float> sumB = default;
                Vector<float> sumC = default;
                Vector<float> sumD = default;
                for (var i = 0; i < inputs.Length; i++)
                {
                    var input = inputs[i];
                    sumA = Vector.MultiplyAddEstimate(input, new(a[i]), sumA);
                    sumB = Vector.MultiplyAddEstimate(input, new(b[i]), sumB);
                    sumC = Vector.MultiplyAddEstimate(input, new(c[i]), sumC);
                    sumD = Vector.MultiplyAddEstimate(input, new(d[i]), sumD);
                }

                error +=
                    WeightedSigmoid(sumA, output[unit])
                    + WeightedSigmoid(sumB, output[unit + 1])
                    + WeightedSigmoid(sumC, output[unit + 2])
                    + WeightedSigmoid(sumD, output[unit + 3]);
            }

            squares += error * error * _laneWeights[block];
        }

        return (double)Vector.Sum(squares) / _rows;
    }
}
