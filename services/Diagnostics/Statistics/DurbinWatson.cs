using System.Collections.Concurrent;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace Forecasting.Diagnostics.Statistics;

/// <summary>The Durbin-Watson test for positive autocorrelation in a regression's residuals.</summary>
internal static class DurbinWatson
{
    /// <summary>The exact p-value takes time by the cube of the count.</summary>
    private const int MostValues = 500;

    private static readonly ConcurrentDictionary<(int Count, int Regressors), (double, double)> s_knownBounds = new();

    public static TestResult? Test(double[] residuals, IReadOnlyList<double[]> columns)
    {
        var n = residuals.Length;
        if (n > MostValues || !Sample.Varies(residuals, columns.Count + 2))
        {
            return null;
        }

        var d = Sample.LaggedProduct(Years.Difference(residuals), 0) / Sample.LaggedProduct(residuals, 0);
        var (lower, upper) = Bounds(n, columns.Count - 1);
        return new("Durbin-Watson", d, ProbabilityBelow(d, Eigenvalues(columns)), Conclusion(d, lower, upper));
    }

    /// <summary>The 5% bounds dL and dU. The intercept is not counted among the regressors.</summary>
    public static (double Lower, double Upper) Bounds(int count, int regressors) =>
        s_knownBounds.GetOrAdd((count, regressors), key =>
        {
            double Bound(int first)
            {
                var eigenvalues = Enumerable
                    .Range(first, key.Count - key.Regressors - 1)
                    .Select(j => 2 * (1 - Math.Cos(Math.PI * j / key.Count)))
                    .ToArray();
                return Brent.FindRoot(
                    d => ProbabilityBelow(d, eigenvalues) - Sample.Significance,
                    eigenvalues[0],
                    eigenvalues[^1],
                    accuracy: 1e-7
                );
            }

            return (Bound(1), Bound(key.Regressors + 1));
        });

    private static string Conclusion(double d, double lower, double upper)
    {
        if (d < lower)
        {
            return $"The residuals run in streaks (the statistic is below dL = {lower:F2}), "
                + "so plain least squares overstates its precision.";
        }

        if (d > upper)
        {
            return $"The residuals show no streaks (the statistic is above dU = {upper:F2}), "
                + "so least squares needs no correction.";
        }

        return "The bounds cannot tell whether the residuals run in streaks "
            + $"(the statistic is between dL = {lower:F2} and dU = {upper:F2}); go by the exact p-value.";
    }

    /// <summary>
    /// The nonzero eigenvalues of MAM, where M makes residuals and A = DᵀD sums their squared differences.
    /// </summary>
    private static double[] Eigenvalues(IReadOnlyList<double[]> columns)
    {
        var basis = Sample.Basis(columns);
        var n = basis.RowCount;
        var residualMaker = CreateMatrix.DenseIdentity<double>(n) - basis.TransposeAndMultiply(basis);
        var differenced = residualMaker.SubMatrix(1, n - 1, 0, n) - residualMaker.SubMatrix(0, n - 1, 0, n);
        return
        [
            .. differenced
                .TransposeThisAndMultiply(differenced)
                .Evd(Symmetricity.Symmetric)
                .D.Diagonal()
                .Order()
                .Skip(basis.ColumnCount),
        ];
    }

    /// <summary>
    /// Imhof's integral. Over the logarithm of its variable the integrand is smooth and dies at both ends, which suits
    /// the trapezoid rule.
    /// </summary>
    private static double ProbabilityBelow(double d, double[] eigenvalues)
    {
        const double Step = 0.1;
        const double Reach = 28;
        double sum = 0;
        double logDamping = 0;
        for (var logU = -Reach; logU < 2 * Reach && logDamping < Reach; logU += Step)
        {
            var u = Math.Exp(logU);
            double angle = 0;
            logDamping = 0;
            foreach (var eigenvalue in eigenvalues)
            {
                var scaled = (eigenvalue - d) * u;
                angle += Math.Atan(scaled) / 2;
                logDamping += Math.Log(1 + (scaled * scaled)) / 4;
            }

            sum += Math.Sin(angle) * Math.Exp(-logDamping);
        }

        return Math.Clamp(0.5 - (sum * Step / Math.PI), 0, 1);
    }
}
