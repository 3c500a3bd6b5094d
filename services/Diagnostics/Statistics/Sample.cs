using MathNet.Numerics.LinearAlgebra;

namespace Forecasting.Diagnostics.Statistics;

/// <summary>What the tests share. Each returns null for values that are too few or too even.</summary>
internal static class Sample
{
    /// <summary>The level at which conclusions are drawn.</summary>
    public const double Significance = 0.05;

    /// <summary>In rescaled values, a spread under this is rounding.</summary>
    public const double Rounding = 1e-11;

    /// <summary>
    /// Brings the largest value near 1, which no test notices. A power of two keeps every digit, and so every tie.
    /// </summary>
    public static double[] Rescale(IReadOnlyCollection<double> values)
    {
        var largest = values.Select(Math.Abs).DefaultIfEmpty().Max();
        return [.. values.Select(value => largest == 0 ? 0 : Math.ScaleB(value, -Math.ILogB(largest)))];
    }

    public static bool Varies(double[] values, int fewest) =>
        values.Length >= fewest && values.Max() - values.Min() > Rounding;

    public static double[] Centre(double[] values)
    {
        var mean = values.Average();
        return [.. values.Select(value => value - mean)];
    }

    /// <summary>The sum of each value times the one <paramref name="lag"/> steps later.</summary>
    public static double LaggedProduct(double[] values, int lag)
    {
        double sum = 0;
        for (var t = lag; t < values.Length; t++)
        {
            sum += values[t] * values[t - lag];
        }

        return sum;
    }

    /// <summary>The weight of an autocovariance in a long-run variance.</summary>
    public static double BartlettWeight(int lag, int bandwidth) => 1 - (lag / (bandwidth + 1.0));

    public static double[] Time(int count) => [.. Enumerable.Range(1, count).Select(t => (double)t)];

    public static double[] Ones(int count) => [.. Enumerable.Repeat(1.0, count)];

    /// <summary>What least squares on the columns leaves unexplained.</summary>
    public static double[] Residuals(double[] values, IReadOnlyList<double[]> columns)
    {
        var basis = Basis(columns);
        var y = CreateVector.DenseOfArray(values);
        return [.. y - (basis * basis.TransposeThisAndMultiply(y))];
    }

    /// <summary>
    /// Orthonormal columns that span the given ones. A column that the others already span adds none.
    /// </summary>
    public static Matrix<double> Basis(IReadOnlyList<double[]> columns)
    {
        var basis = new List<Vector<double>>();
        foreach (var column in columns.Select(CreateVector.DenseOfArray))
        {
            // Gram-Schmidt, done twice so that rounding leaves no trace of the earlier columns.
            var rest = basis.Concat(basis).Aggregate(column, (left, unit) => left - (unit * unit.DotProduct(left)));
            if (rest.L2Norm() > Rounding * column.L2Norm())
            {
                basis.Add(rest.Normalize(2));
            }
        }

        return basis.Count > 0
            ? CreateMatrix.DenseOfColumnVectors(basis)
            : CreateMatrix.Dense<double>(columns[0].Length, 1);
    }
}
