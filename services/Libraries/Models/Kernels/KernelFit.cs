namespace Forecasting.Models.Kernels;

/// <summary>The function f(x) = Σ βᵢ K(xᵢ, x) + b.</summary>
/// <param name="Weights">β, one per training row. Most may be zero.</param>
/// <param name="Bias">b.</param>
/// <param name="Converged">
/// False when the solver stopped at its cap on iterations, close to the optimum but not within its tolerance.
/// </param>
internal sealed record KernelFit(double[] Weights, double Bias, bool Converged = true)
{
    public double Predict(Kernel kernel, IReadOnlyList<double[]> rows, ReadOnlySpan<double> features)
    {
        var sum = Bias;
        for (var i = 0; i < Weights.Length; i++)
        {
            sum += Weights[i] == 0 ? 0 : Weights[i] * kernel.Of(rows[i], features);
        }

        return sum;
    }
}
