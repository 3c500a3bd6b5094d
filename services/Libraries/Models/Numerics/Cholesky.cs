using System.Numerics.Tensors;

namespace Forecasting.Models.Numerics;

/// <summary>
/// Solves normal equations in place. Math.NET's would allocate on every day that a served model learns.
/// </summary>
internal static class Cholesky
{
    /// <summary>A pivot under these is rounding, of sums that may have been made in single precision.</summary>
    private const double LeastPivotShare = 1e-7;
    private const double LeastPivot = 1e-12;

    /// <summary>
    /// Turns <paramref name="vector"/> into the solution, and spoils <paramref name="matrix"/>, of which only the lower
    /// triangle is read.
    /// </summary>
    public static void Solve(Span<double> matrix, Span<double> vector)
    {
        var size = vector.Length;
        for (var i = 0; i < size; i++)
        {
            var row = matrix.Slice(i * size, size);
            for (var j = 0; j < i; j++)
            {
                row[j] =
                    (row[j] - TensorPrimitives.Dot<double>(row[..j], matrix.Slice(j * size, j)))
                    / matrix[(j * size) + j];
            }

            // Rounding can take a duplicated column's pivot to zero or below. An infinite one leaves the column out,
            // where a tiny one would blow up the rows after it.
            var pivot = row[i] - TensorPrimitives.SumOfSquares<double>(row[..i]);
            row[i] = pivot > (LeastPivotShare * row[i]) + LeastPivot ? Math.Sqrt(pivot) : double.PositiveInfinity;
            vector[i] = (vector[i] - TensorPrimitives.Dot<double>(row[..i], vector[..i])) / row[i];
        }

        for (var i = size - 1; i >= 0; i--)
        {
            vector[i] /= matrix[(i * size) + i];
            TensorPrimitives.MultiplyAdd(matrix.Slice(i * size, i), -vector[i], vector[..i], vector[..i]);
        }
    }
}
