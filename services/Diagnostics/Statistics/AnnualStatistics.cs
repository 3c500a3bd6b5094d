using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Statistics;

/// <summary>
/// The tests that describe an annual series. Those that it is too short or too even for are left out.
/// </summary>
/// <param name="Tests">Each with a plain sentence.</param>
/// <param name="Acf">The autocorrelations, from lag 1 on.</param>
/// <param name="Pacf">The partial autocorrelations, from lag 1 on.</param>
/// <param name="Findings">What was done about gaps.</param>
internal sealed record AnnualStatistics(
    IReadOnlyList<TestResult> Tests,
    double[] Acf,
    double[] Pacf,
    IReadOnlyList<Finding> Findings
)
{
    private const int Lags = 10;

    public static AnnualStatistics Of(AnnualSeries series)
    {
        series = Years.Trim(series);
        var values = Sample.Rescale(Years.Interpolate(series.Load));
        if (!Sample.Varies(values, 3))
        {
            return new(
                [],
                [],
                [],
                [Finding.Info(Codes.TestsNotRun, "The statistical tests need at least 3 years that are not all equal.")]
            );
        }

        double[][] line = [Sample.Ones(values.Length), Sample.Time(values.Length)];
        var residuals = Sample.Residuals(values, line);
        var changes = Years.Difference(values);
        TestResult?[] tests =
        [
            Daniels.Test(values),
            DickeyFuller.Constant.Test(values),
            DickeyFuller.Trend.Test(values),
            .. Stationarity.DifferencingOrder(values).Tests,
            About("the yearly changes", Autocorrelation.LjungBox(changes)),
            About("the yearly changes", ResidualShape.ConstantVariance(changes)),
            About("a straight trend's residuals", DurbinWatson.Test(residuals, line)),
            About("a straight trend's residuals", ResidualShape.AndersonDarling(residuals)),
        ];
        var acf = Autocorrelation.Acf(values, Math.Min(Lags, values.Length / 2));
        return new(
            [.. tests.OfType<TestResult>()],
            acf,
            Autocorrelation.Pacf(acf),
            [.. Years.Gaps(series, series.FirstYear)]
        );
    }

    private static TestResult? About(string subject, TestResult? test) =>
        test is null ? null : test with { Name = $"{test.Name} of {subject}" };
}
