using System.Numerics.Tensors;

namespace Forecasting.Models.Kernels;

/// <summary>The likeness of two rows of features.</summary>
internal sealed class Kernel
{
    private Kernel(int degree, double gamma) => (Degree, Gamma) = (degree, gamma);

    /// <summary>A polynomial kernel's degree; 0 for a Gaussian one.</summary>
    public int Degree { get; }

    /// <summary>A Gaussian kernel's γ.</summary>
    public double Gamma { get; }

    /// <summary>(1 + x·x′)^degree.</summary>
    public static Kernel Polynomial(int degree) => new(degree, 0);

    /// <summary>exp(−γ|x − x′|²).</summary>
    public static Kernel Gaussian(double gamma) => new(0, gamma);

    public double Of(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += Degree > 0 ? a[i] * b[i] : (a[i] - b[i]) * (a[i] - b[i]);
        }

        return Degree > 0 ? Math.Pow(1 + sum, Degree) : Math.Exp(-Gamma * sum);
    }

    /// <summary>The likeness of every pair of rows. One matrix serves any number of fits to those rows.</summary>
    public double[][] Matrix(IReadOnlyList<double[]> rows)
    {
        // Going by columns lets each step run along a whole row of the matrix.
        var columns = Enumerable
            .Range(0, rows[0].Length)
            .Select(feature => rows.Select(row => row[feature]).ToArray())
            .ToArray();
        var scratch = new double[rows.Count];
        return
        [
            .. rows.Select(row =>
                Degree > 0 ? PolynomialRow(row, columns, scratch) : GaussianRow(row, columns, scratch)
            ),
        ];
    }

    private double[] PolynomialRow(double[] row, double[][] columns, double[] inner)
    {
        Array.Fill(inner, 1);
        for (var feature = 0; feature < row.Length; feature++)
        {
            TensorPrimitives.MultiplyAdd(columns[feature], row[feature], inner, inner);
        }

        var result = (double[])inner.Clone();
        for (var power = 1; power < Degree; power++)
        {
            TensorPrimitives.Multiply(result, inner, result);
        }

        return result;
    }

    private double[] GaussianRow(double[] row, double[][] columns, double[] difference)
    {
        var result = new double[difference.Length];
        for (var feature = 0; feature < row.Length; feature++)
        {
            TensorPrimitives.Subtract(columns[feature], row[feature], difference);
            TensorPrimitives.MultiplyAdd<double>(difference, difference, result, result);
        }

        TensorPrimitives.Multiply(result, -Gamma, result);
        TensorPrimitives.Exp<double>(result, result);
        return result;
    }
}
