using Forecasting.Models.Methods;
using MathNet.Numerics.LinearAlgebra;

namespace Forecasting.Models.Annual.Trend;

/// <summary>
/// One regression on the powers of time, solved by QR or by an optimizer, with the Durbin-Watson test of its residuals.
/// </summary>
/// <param name="Coefficients">On the original scale, the intercept first.</param>
/// <param name="Autocorrelation">The r by which the rows were transformed, or 0.</param>
/// <param name="Residuals">Of the transformed rows.</param>
/// <param name="InverseR">The inverse of R in X = QR, so that (XᵀX)⁻¹ = R⁻¹R⁻ᵀ.</param>
/// <param name="Search">The optimizer's account, when one was used.</param>
/// <param name="DurbinWatson">Null when the fit is exact or the rows are too few.</param>
internal sealed record TrendRegression(
    Vector<double> Coefficients,
    double Autocorrelation,
    Vector<double> Residuals,
    Matrix<double> InverseR,
    SearchResult? Search,
    DurbinWatsonResult? DurbinWatson
)
{
    /// <summary>
    /// With orthonormal columns and a target of length 1, the minimum lies within ±1 in every direction.
    /// </summary>
    private const double SearchRadius = 1.5;

    public int Freedom => Residuals.Count - Coefficients.Count;

    public double SquaredError => Residuals.DotProduct(Residuals);

    public double StandardError => Math.Sqrt(SquaredError / Freedom);

    /// <summary>Regresses yₜ − r·yₜ₋₁ on Xₜ − r·Xₜ₋₁, the column of ones included, or y on X when r is 0.</summary>
    /// <param name="values">y.</param>
    /// <param name="degree">The highest power of time.</param>
    /// <param name="r">The autocorrelation to take out.</param>
    /// <param name="algorithm">The optimizer, or null for least squares.</param>
    /// <param name="context">Runs the search and the test.</param>
    public static TrendRegression Fit(double[] values, int degree, double r, string? algorithm, FitContext context)
    {
        var lost = r == 0 ? 0 : 1;
        var x = CreateMatrix.Dense(values.Length - lost, degree + 1, (row, power) =>
            Math.Pow(row + lost + 1, power) - (r * Math.Pow(row + lost, power))
        );
        var y = CreateVector.Dense(x.RowCount, row => values[row + lost] - (r * values[row]));
        var qr = x.QR();
        var length = y.L2Norm();
        var search = algorithm is null || length == 0 ? null : Minimize(qr.Q, y / length, algorithm, context);
        var inverseR = qr.R.Inverse();
        var coefficients =
            inverseR
            * (search is null ? qr.Q.TransposeThisAndMultiply(y) : CreateVector.DenseOfArray(search.Best!) * length);
        var residuals = y - (x * coefficients);
        var test = AnnualForecaster.IsExact(values, residuals)
            ? null
            : context.Statistics.DurbinWatson([.. residuals], x.ToColumnArrays());
        return new(coefficients, r, residuals, inverseR, search, test);
    }

    /// <summary>y − Xβ, on the original scale.</summary>
    public double[] Errors(double[] values) =>
        [
            .. values.Select(
                (value, index) => value - Coefficients.Select((beta, power) => beta * Math.Pow(index + 1, power)).Sum()
            ),
        ];

    /// <summary>The lag-one autocorrelation of those errors.</summary>
    public double AutocorrelationLeftIn(double[] values)
    {
        var errors = Errors(values);
        return errors.Zip(errors.Skip(1), (before, after) => before * after).Sum()
            / errors[..^1].Sum(error => error * error);
    }

    private static SearchResult Minimize(
        Matrix<double> q,
        Vector<double> target,
        string algorithm,
        FitContext context
    ) =>
        context.Optimizer.Minimize(
            new(
                algorithm,
                [.. Enumerable.Repeat(new SearchParameter(-SearchRadius, SearchRadius), q.ColumnCount)],
                context.Seed
            ),
            candidates =>
            {
                context.Cancellation.ThrowIfCancellationRequested();
                return
                [
                    .. candidates
                        .Select(theta => target - (q * CreateVector.Dense(theta)))
                        .Select(errors => errors.DotProduct(errors)),
                ];
            }
        );
}
