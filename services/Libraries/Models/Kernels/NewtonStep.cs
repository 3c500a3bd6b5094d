namespace Forecasting.Models.Kernels;

/// <summary>The best joint move of some of a kernel regression's weights, when their sum must stay the same.</summary>
internal static class NewtonStep
{
    /// <summary>
    /// Keeps a singular kernel solvable. Along a flat direction the step is then very long, and a bound cuts it.
    /// </summary>
    private const double Ridge = 1e-10;

    /// <summary>
    /// The change of each row's weight, given the gain from raising it; or null when rounding defeats the factoring.
    /// </summary>
    public static double[]? Of(double[][] kernel, List<int> rows, double[] gains)
    {
        // The last weight takes up what the others move, which leaves an unconstrained problem for Cholesky's method.
        var n = rows.Count - 1;
        var last = kernel[rows[^1]];
        var corner = last[rows[^1]];
        var lower = new double[n * n];
        var step = new double[n + 1];
        for (var i = 0; i < n; i++)
        {
            step[i] = gains[i] - gains[n];
            for (var j = 0; j <= i; j++)
            {
                var sum = kernel[rows[i]][rows[j]] - last[rows[i]] - last[rows[j]] + corner;
                for (var k = 0; k < j; k++)
                {
                    sum -= lower[(i * n) + k] * lower[(j * n) + k];
                }

                lower[(i * n) + j] = j < i ? sum / lower[(j * n) + j] : Math.Sqrt(sum + (Ridge * corner));
                step[i] = j < i ? step[i] - (lower[(i * n) + j] * step[j]) : step[i] / lower[(i * n) + i];
            }
        }

        for (var i = n - 1; i >= 0; i--)
        {
            for (var k = i + 1; k < n; k++)
            {
                step[i] -= lower[(k * n) + i] * step[k];
            }

            step[i] /= lower[(i * n) + i];
            step[n] -= step[i];
        }

        return double.IsFinite(step[n]) ? step : null;
    }
}
