using Forecasting.Series.Forecasts;

namespace Forecasting.Models.Methods;

/// <summary>
/// The hypothesis tests that a fit can ask for. A test that the values are too few or too even for is left out.
/// </summary>
public interface IStatistics
{
    /// <summary>How often to difference a series, from 0 to 2, with the tests that say so.</summary>
    (int Order, IReadOnlyList<TestResult> Tests) Differencing(double[] values);

    /// <summary>Daniels' test for a trend.</summary>
    IReadOnlyList<TestResult> Trend(double[] values);

    /// <summary>
    /// The Durbin-Watson test of a regression's residuals, given its columns, the intercept's included.
    /// </summary>
    DurbinWatsonResult? DurbinWatson(double[] residuals, IReadOnlyList<double[]> columns);

    /// <summary>Tests for autocorrelation (Ljung-Box), constant variance and normality (Anderson-Darling).</summary>
    /// <param name="residuals">In time order.</param>
    /// <param name="fittedParameters">
    /// The ARMA coefficients fitted, which cost Ljung-Box a degree of freedom each.
    /// </param>
    IReadOnlyList<TestResult> Residuals(double[] residuals, int fittedParameters);

    /// <summary>The Diebold-Mariano test of one method's losses less another's, in time order.</summary>
    TestResult? CompareLosses(double[] differences);
}

/// <summary>
/// A Durbin-Watson test with its 5% bounds: below the lower one the residuals are autocorrelated, above the upper one
/// they are not.
/// </summary>
public sealed record DurbinWatsonResult(TestResult Test, double LowerBound, double UpperBound);
