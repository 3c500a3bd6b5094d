using System.Numerics.Tensors;
using Forecasting.Models.Numerics;

namespace Forecasting.Models.Hourly.Auto.Learning;

/// <summary>
/// The Muon optimizer (Jordan et al., 2024): a layer moves along its momentum made nearly orthogonal. The few other
/// weights follow Adam.
/// </summary>
/// <remarks>
/// Lags and temperatures are nearly collinear, and this learns their weak directions in far fewer steps than Adam
/// alone.
/// </remarks>
internal sealed class Muon(Network network)
{
    private const float Momentum = 0.9f;
    private const int Iterations = 4;

    /// <summary>Brings an orthogonal update to the size of one of Adam's.</summary>
    private const float Gain = 0.2f;

    /// <summary>How fast Adam's mean of squared gradients follows new ones.</summary>
    private const float SquaresRate = 0.01f;

    /// <summary>The authors' polynomial for the Newton-Schulz iteration.</summary>
    private const float LinearTerm = 3.4445f;
    private const float CubicTerm = -4.7750f;
    private const float QuinticTerm = 2.0315f;

    private readonly float[] _momentum = new float[network.Weights.Length];
    private readonly float[] _squares = new float[network.Weights.Length];
    private readonly float[] _next = new float[network.Weights.Length];
    private readonly float[] _gram = new float[network.Wide * network.Wide];
    private readonly float[] _polynomial = new float[network.Wide * network.Wide];
    private float _biasCorrection;

    /// <summary>Takes one step, spoiling <paramref name="gradient"/>.</summary>
    public void Step(Span<float> gradient, float rate, float decay)
    {
        TensorPrimitives.MultiplyAdd(_momentum, Momentum, gradient, _momentum);
        _biasCorrection = float.Lerp(_biasCorrection, 1, SquaresRate);
        for (var k = network.Biases.Start.Value; k < gradient.Length; k++)
        {
            _squares[k] = float.Lerp(_squares[k], gradient[k] * gradient[k], SquaresRate);
            gradient[k] = (1 - Momentum) * _momentum[k] / (MathF.Sqrt(_squares[k] / _biasCorrection) + 1e-8f);
        }

        Orthogonalise(gradient[network.First], _momentum.AsSpan(network.First), network.Inputs, network.Wide);
        Orthogonalise(gradient[network.Second], _momentum.AsSpan(network.Second), network.Wide, network.Narrow);
        TensorPrimitives.Multiply(network.Weights, 1 - (rate * decay), network.Weights);
        TensorPrimitives.MultiplyAdd(gradient, -rate, network.Weights, network.Weights);
    }

    /// <summary>Newton-Schulz iterations, with the authors' coefficients, on Nesterov's look-ahead.</summary>
    private void Orthogonalise(Span<float> x, ReadOnlySpan<float> momentum, int rows, int columns)
    {
        Span<float> gram = _gram.AsSpan(0, columns * columns);
        Span<float> polynomial = _polynomial.AsSpan(0, columns * columns);
        Span<float> next = _next.AsSpan(0, x.Length);
        TensorPrimitives.MultiplyAdd(momentum, Momentum, x, x);
        TensorPrimitives.Multiply(x, 1 / (TensorPrimitives.Norm(x) + 1e-12f), x);
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            MatrixKernel.Multiply(x, 1, columns, x, gram, columns, rows, columns);
            MatrixKernel.Multiply(gram, columns, 1, gram, polynomial, columns, columns, columns);
            TensorPrimitives.MultiplyAdd(gram, CubicTerm / QuinticTerm, polynomial, polynomial);
            MatrixKernel.Multiply(x, columns, 1, polynomial, next, rows, columns, columns);
            TensorPrimitives.Multiply(x, LinearTerm, x);
            TensorPrimitives.MultiplyAdd(next, QuinticTerm, x, x);
        }

        TensorPrimitives.Multiply(x, Gain * MathF.Sqrt(Math.Max(rows, columns)), x);
    }
}
