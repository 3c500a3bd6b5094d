using System.Numerics.Tensors;
using System.Runtime.Intrinsics;
using Forecasting.Models.Numerics;

namespace Forecasting.Models.Hourly.Auto.Learning;

/// <summary>Trains one network on one thread, by Huber's loss. Rows are drawn in proportion to their weights.</summary>
/// <remarks>
/// Errors of neighbouring hours mostly repeat each other. So rows come in such pairs, and what is new in the later
/// one's error is a second loss, as in generalised least squares.
/// </remarks>
internal sealed class NetworkTrainer
{
    public const int Batch = 384;

    /// <summary>An error beyond this counts by its size and not its square.</summary>
    private const float HuberWidth = 0.1f;

    /// <summary>The share of an hour's error that the next hour is expected to repeat.</summary>
    private const float Autocorrelation = 0.9f;

    /// <summary>The Huber width for what the later hour does not repeat.</summary>
    private const float InnovationWidth = 0.05f;

    /// <summary>A row of weight 1 stands this many times in the pool that batches are drawn from.</summary>
    private const int CopiesPerWeight = 16;
    private const float LearningRate = 0.01f;
    private const float WeightDecay = 0.1f;

    private readonly Network _network;
    private readonly Random _random;
    private readonly float[] _gradient;
    private readonly float[] _inputs;
    private readonly float[] _targets = new float[Batch];
    private readonly float[] _lossSlopes = new float[Batch];
    private readonly float[] _wide;
    private readonly float[] _wideSlopes;
    private readonly float[] _narrow;
    private readonly float[] _narrowSlopes;
    private readonly float[] _transposed;

    private NetworkTrainer(Network network, int seed)
    {
        _network = network;
        _random = new(seed);
        _gradient = new float[network.Weights.Length];
        _inputs = new float[Batch * network.Inputs];
        _transposed = new float[network.Wide * network.Narrow];
        _wide = new float[Batch * network.Wide];
        _wideSlopes = new float[Batch * network.Wide];
        _narrow = new float[Batch * network.Narrow];
        _narrowSlopes = new float[Batch * network.Narrow];
        Initialise(network.First, 1 / MathF.Sqrt(network.Inputs));
        Initialise(network.Second, 1.7f / MathF.Sqrt(network.Wide));
        Initialise(network.Output, 0.5f / MathF.Sqrt(network.Narrow));
    }

    /// <summary>Fills in the weights of a network whose inputs are the examples' first features.</summary>
    public static Network Train(
        Network network,
        DayRows examples,
        Profile[] targets,
        int steps,
        int seed,
        CancellationToken cancellation
    )
    {
        var trainer = new NetworkTrainer(network, seed);
        var optimizer = new Muon(network);
        var pool = SamplingPool(Profile.Flat(examples.Weights));
        for (var step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            trainer.Draw(examples, Profile.Flat(targets), pool);
            trainer.Differentiate();

            // The rate warms up over the first twentieth, and then falls in a line to nothing.
            var done = (step + 0.5f) / steps;
            optimizer.Step(trainer._gradient, LearningRate * Math.Min(20 * done, 1 - done), WeightDecay);
        }

        return network;
    }

    /// <summary>Row numbers, each repeated in proportion to its weight.</summary>
    private static int[] SamplingPool(ReadOnlySpan<float> weights)
    {
        var pool = new List<int>();
        var owed = 0.0;
        for (var row = 0; row < weights.Length; row++)
        {
            owed += CopiesPerWeight * weights[row];
            for (; owed >= 1; owed--)
            {
                pool.Add(row);
            }
        }

        return [.. pool];
    }

    private static Vector256<float> Lanes(ReadOnlySpan<float> values, int first) => Vector256.Create(values[first..]);

    private static void AddTo(Span<float> sums, int first, Vector256<float> terms) =>
        (Lanes(sums, first) + terms).CopyTo(sums[first..]);

    private void Initialise(Range layer, float range)
    {
        foreach (ref var weight in _network.Weights.AsSpan(layer))
        {
            weight = range * ((2 * _random.NextSingle()) - 1);
        }
    }

    private void Draw(DayRows examples, ReadOnlySpan<float> targets, int[] pool)
    {
        Span<int> rows = stackalloc int[Batch];
        var weights = Profile.Flat(examples.Weights);
        for (var i = 0; i < Batch; i += 2)
        {
            // A row whose neighbour is not to be learnt from is paired with itself.
            var row = pool[_random.Next(pool.Length)];
            var later = row % Profile.Hours == 0 ? row + 1 : row;
            var isPair = weights[later] > 0 && weights[later - 1] > 0;
            rows[i] = isPair ? later : row;
            rows[i + 1] = isPair ? later - 1 : row;
        }

        for (var i = 0; i < Batch; i++)
        {
            examples.Row(rows[i])[.._network.Inputs].CopyTo(_inputs.AsSpan(i * _network.Inputs));
            _targets[i] = targets[rows[i]];
        }
    }

    /// <summary>Turns each pair's errors into the slopes of its loss.</summary>
    private void DifferentiateLoss()
    {
        for (var i = 0; i < Batch; i += 2)
        {
            var later = _lossSlopes[i];
            var earlier = _lossSlopes[i + 1];
            var innovation = Math.Clamp((later - (Autocorrelation * earlier)) / InnovationWidth, -1, 1);
            _lossSlopes[i] = (Math.Clamp(later / HuberWidth, -1, 1) + innovation) / Batch;
            _lossSlopes[i + 1] = (Math.Clamp(earlier / HuberWidth, -1, 1) - (Autocorrelation * innovation)) / Batch;
        }
    }

    private void Differentiate()
    {
        var (inputs, wide, narrow, _) = _network;
        Span<float> weights = _network.Weights;
        Span<float> gradient = _gradient;
        MatrixKernel.Multiply(_inputs, inputs, 1, weights[_network.First], _wide, Batch, inputs, wide);
        Network.Activate(_wide, _wideSlopes);
        MatrixKernel.Multiply(_wide, wide, 1, weights[_network.Second], _narrow, Batch, wide, narrow);
        gradient[_network.Biases.Start..].Clear();
        Span<float> biases = weights[_network.Biases];
        Span<float> output = weights[_network.Output];
        Span<float> biasGradient = gradient[_network.Biases];
        Span<float> outputGradient = gradient[_network.Output];
        for (var i = 0; i < Batch; i++)
        {
            Span<float> units = _narrow.AsSpan(i * narrow, narrow);
            Span<float> slopes = _narrowSlopes.AsSpan(i * narrow, narrow);
            TensorPrimitives.Add(units, biases, units);
            Network.Activate(units, slopes);
            _lossSlopes[i] = TensorPrimitives.Dot(units, output) + weights[^1] - _targets[i];
        }

        DifferentiateLoss();
        for (var i = 0; i < Batch; i++)
        {
            Span<float> units = _narrow.AsSpan(i * narrow, narrow);
            Span<float> slopes = _narrowSlopes.AsSpan(i * narrow, narrow);
            var lossSlope = _lossSlopes[i];
            gradient[^1] += lossSlope;
            for (var k = 0; k < narrow; k += Vector256<float>.Count)
            {
                var back = Lanes(slopes, k) * Lanes(output, k) * lossSlope;
                back.CopyTo(slopes[k..]);
                AddTo(biasGradient, k, back);
                AddTo(outputGradient, k, Lanes(units, k) * lossSlope);
            }
        }

        MatrixKernel.Multiply(_wide, 1, wide, _narrowSlopes, gradient[_network.Second], wide, Batch, narrow);
        MatrixKernel.Transpose(weights[_network.Second], _transposed, wide, narrow);
        MatrixKernel.Multiply(_narrowSlopes, narrow, 1, _transposed, _wide, Batch, narrow, wide);
        TensorPrimitives.Multiply(_wide, _wideSlopes, _wide);
        MatrixKernel.Multiply(_inputs, 1, inputs, _wide, gradient[_network.First], inputs, Batch, wide);
    }
}
