using System.Numerics.Tensors;
using Forecasting.Models.Numerics;

namespace Forecasting.Models.Networks;

/// <summary>A network of four tanh units and a linear output, as <c>ann</c> and <c>fnn</c> use.</summary>
/// <param name="Weights">Each unit's input weights and then its bias; then the output's weights and its bias.</param>
internal sealed record SmallNetwork(double[] Weights)
{
    public const int HiddenUnits = 4;

    private const double FirstWeightRange = 0.5;
    private const double Tolerance = 1e-9;

    /// <summary>Minimizes Σe² + penalty·Σweights², the biases being free, from small random weights.</summary>
    public static SmallNetwork Fit(
        IReadOnlyList<double[]> rows,
        double[] targets,
        double penalty,
        int seed,
        int iterations = 500,
        CancellationToken cancellation = default
    )
    {
        var random = new Random(seed);
        var weights = Enumerable
            .Range(0, (HiddenUnits * (rows[0].Length + 2)) + 1)
            .Select(_ => FirstWeightRange * ((2 * random.NextDouble()) - 1))
            .ToArray();
        Lbfgs.Minimize(
            (point, gradient) => new SmallNetwork(point).Cost(rows, targets, penalty, gradient),
            weights,
            iterations,
            Tolerance,
            cancellation
        );
        return new(weights);
    }

    public double Predict(ReadOnlySpan<double> features) => Forward(features, stackalloc double[HiddenUnits]);

    /// <summary>The penalized squared error, and its gradient by backpropagation.</summary>
    internal double Cost(IReadOnlyList<double[]> rows, double[] targets, double penalty, double[] gradient)
    {
        var inputs = rows[0].Length;
        var output = HiddenUnits * (inputs + 1);
        double cost = 0;
        for (var i = 0; i < Weights.Length; i++)
        {
            var isBias = i < output ? i % (inputs + 1) == inputs : i == Weights.Length - 1;
            gradient[i] = isBias ? 0 : 2 * penalty * Weights[i];
            cost += gradient[i] * Weights[i] / 2;
        }

        Span<double> hidden = stackalloc double[HiddenUnits];
        for (var row = 0; row < rows.Count; row++)
        {
            var error = Forward(rows[row], hidden) - targets[row];
            cost += error * error;
            gradient[^1] += 2 * error;
            for (var unit = 0; unit < HiddenUnits; unit++)
            {
                gradient[output + unit] += 2 * error * hidden[unit];
                var deltas = 2 * error * Weights[output + unit] * (1 - (hidden[unit] * hidden[unit]));
                var own = gradient.AsSpan(unit * (inputs + 1), inputs + 1);
                TensorPrimitives.MultiplyAdd(rows[row], deltas, own[..inputs], own[..inputs]);
                own[inputs] += deltas;
            }
        }

        return cost;
    }

    private double Forward(ReadOnlySpan<double> features, Span<double> hidden)
    {
        var stride = features.Length + 1;
        var result = Weights[^1];
        for (var unit = 0; unit < HiddenUnits; unit++)
        {
            var own = Weights.AsSpan(unit * stride, stride);
            hidden[unit] = Math.Tanh(own[^1] + TensorPrimitives.Dot(own[..^1], features));
            result += Weights[(HiddenUnits * stride) + unit] * hidden[unit];
        }

        return result;
    }
}
