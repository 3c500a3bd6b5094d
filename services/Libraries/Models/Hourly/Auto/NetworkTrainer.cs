using System.Numerics.Tensors;
using System.Runtime.Intrinsics;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>Trains one network on one thread, by Huber's loss. Rows are drawn in proportion to their weights.</summary>
/// <remarks>
/// Errors of neighbouring hours mostly repeat each other. So rows come in such pairs, and what is new in the later one's error is a second loss,
/// as in generalised least squares.
/// </remarks>
internal sealed class NetworkTrainer
{
    public const int Batch = 384;

    private const float HuberWidth = 0.1f;
    private const float Persistence = 0.9f;
    private const float NewsWidth = 0.05f;
    private const float Rate = 0.01f;
    private const float Decay = 0.1f;

    private readonly Network _network;
    private readonly Random _random;
    private readonly float[] _gradient;
    private readonly float[] _inputs;
    private readonly float[] _targets = new float[Batch];
    private readonly float[] _pulls = new float[Batch];
    private readonly float[] _wide;
    private readonly float[] _wideSlopes;
    private readonly float[] _narrow;
    private readonly float[] _narrowSlopes;
    private readonly float[] _transposed;

    private NetworkTrainer(Network network, int seed)
    {
        (_network, _random, _gradient) = (network, new(seed), new float[network.Weights.Length]);
        (_inputs, _transposed) = (new float[Batch * network.Inputs], new float[network.Wide * network.Narrow]);
        (_wide, _wideSlopes) = (new float[Batch * network.Wide], new float[Batch * network.Wide]);
        (_narrow, _narrowSlopes) = (new float[Batch * network.Narrow], new float[Batch * network.Narrow]);
        Scatter(network.First, 1 / MathF.Sqrt(network.Inputs));
        Scatter(network.Second, 1.7f / MathF.Sqrt(network.Wide));
        Scatter(network.Output, 0.5f / MathF.Sqrt(network.Narrow));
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
        var urn = Urn(Profile.Flat(examples.Weights));
        for (var step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            trainer.Draw(examples, Profile.Flat(targets), urn);
            trainer.Differentiate();

            // The rate warms up over the first twentieth, and then falls in a line to nothing.
            var done = (step + 0.5f) / steps;
            optimizer.Step(trainer._gradient, Rate * Math.Min(20 * done, 1 - done), Decay);
        }

        return network;
    }

    /// <summary>Row numbers, each repeated in proportion to its weight.</summary>
    private static int[] Urn(ReadOnlySpan<float> weights)
    {
        var (urn, owed) = (new List<int>(), 0.0);
        for (var row = 0; row < weights.Length; row++)
        {
            for (owed += 16 * weights[row]; owed >= 1; owed--)
            {
                urn.Add(row);
            }
        }

        return [.. urn];
    }

    private void Scatter(Range layer, float reach)
    {
        foreach (ref var weight in _network.Weights.AsSpan(layer))
        {
            weight = reach * ((2 * _random.NextSingle()) - 1);
        }
    }

    private void Draw(DayRows examples, ReadOnlySpan<float> targets, int[] urn)
    {
        Span<int> rows = stackalloc int[Batch];
        var weights = Profile.Flat(examples.Weights);
        for (var i = 0; i < Batch; i += 2)
        {
            // A row whose neighbour is not to be learnt from is paired with itself.
            var row = urn[_random.Next(urn.Length)];
            var later = row % Profile.Hours == 0 ? row + 1 : row;
            (rows[i], rows[i + 1]) = weights[later] > 0 && weights[later - 1] > 0 ? (later, later - 1) : (row, row);
        }

        for (var i = 0; i < Batch; i++)
        {
            examples.Row(rows[i])[.._network.Inputs].CopyTo(_inputs.AsSpan(i * _network.Inputs));
            _targets[i] = targets[rows[i]];
        }
    }

    /// <summary>Turns each pair's errors into the slopes of its loss.</summary>
    private void Pull()
    {
        for (var i = 0; i < Batch; i += 2)
        {
            var (later, earlier) = (_pulls[i], _pulls[i + 1]);
            var news = Math.Clamp((later - (Persistence * earlier)) / NewsWidth, -1, 1);
            _pulls[i] = (Math.Clamp(later / HuberWidth, -1, 1) + news) / Batch;
            _pulls[i + 1] = (Math.Clamp(earlier / HuberWidth, -1, 1) - (Persistence * news)) / Batch;
        }
    }

    private void Differentiate()
    {
        var (inputs, wide, narrow, _) = _network;
        Span<float> weights = _network.Weights,
            gradient = _gradient;
        MatrixKernel.Multiply(_inputs, inputs, 1, weights[_network.First], _wide, Batch, inputs, wide);
        Network.Activate(_wide, _wideSlopes);
        MatrixKernel.Multiply(_wide, wide, 1, weights[_network.Second], _narrow, Batch, wide, narrow);
        gradient[_network.Biases.Start..].Clear();
        Span<float> biases = weights[_network.Biases],
            output = weights[_network.Output],
            biasGradient = gradient[_network.Biases],
            outputGradient = gradient[_network.Output];
        for (var i = 0; i < Batch; i++)
        {
            Span<float> units = _narrow.AsSpan(i * narrow, narrow),
                slopes = _narrowSlopes.AsSpan(i * narrow, narrow);
            TensorPrimitives.Add(units, biases, units);
            Network.Activate(units, slopes);
            _pulls[i] = TensorPrimitives.Dot(units, output) + weights[^1] - _targets[i];
        }

        Pull();
        for (var i = 0; i < Batch; i++)
        {
            Span<float> units = _narrow.AsSpan(i * narrow, narrow),
                slopes = _narrowSlopes.AsSpan(i * narrow, narrow);
            var pull = _pulls[i];
            gradient[^1] += pull;
            for (var k = 0; k < narrow; k += Vector256<float>.Count)
            {
                var back = Vector256.Create<float>(slopes[k..]) * Vector256.Create<float>(output[k..]) * pull;
                back.CopyTo(slopes[k..]);
                (Vector256.Create<float>(biasGradient[k..]) + back).CopyTo(biasGradient[k..]);
                (Vector256.Create<float>(outputGradient[k..]) + (Vector256.Create<float>(units[k..]) * pull)).CopyTo(
                    outputGradient[k..]
                );
            }
        }

        MatrixKernel.Multiply(_wide, 1, wide, _narrowSlopes, gradient[_network.Second], wide, Batch, narrow);
        MatrixKernel.Transpose(weights[_network.Second], _transposed, wide, narrow);
        MatrixKernel.Multiply(_narrowSlopes, narrow, 1, _transposed, _wide, Batch, narrow, wide);
        TensorPrimitives.Multiply(_wide, _wideSlopes, _wide);
        MatrixKernel.Multiply(_inputs, 1, inputs, _wide, gradient[_network.First], inputs, Batch, wide);
    }
}
