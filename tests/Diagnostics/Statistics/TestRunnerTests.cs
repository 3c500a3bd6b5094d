using CsCheck;
using Forecasting.Diagnostics.Statistics;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using Forecasting.V1;

namespace Forecasting.Diagnostics.Tests.Statistics;

public sealed class TestRunnerTests
{
    private static readonly double[] Egypt = AnnualTables.Paper("egypt").Load;

    [Fact]
    public void The_variance_test_matches_lmtest()
    {
        // R: bptest(lm(x ~ 1), ~ seq_along(x)) with x = diff(y).
        var test = Assert.Single(
            TestRunner
                .Run(new() { Values = { Years.Difference(Egypt) }, Tests = { StatisticalTest.ConstantVariance } })
                .Results
        );

        Assert.Equal(5.67673961, test.Statistic, 1e-7);
        Assert.Equal(0.017191285, test.PValue, 1e-8);
        Assert.Contains("grows", test.Conclusion);
    }

    [Fact]
    public void The_p_value_of_kpss_matches_the_limiting_distribution_in_scipy() =>
        Assert.Equal(0.0768990814, Stationarity.Kpss(Years.Difference(Egypt[..25]))!.PValue!.Value, 1e-6);

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 2)]
    public void A_polynomial_is_differenced_by_its_degree_and_at_most_twice(int degree, int order)
    {
        var values = Enumerable.Range(1, 30).Select(t => 0.1 * Math.Pow(t, degree));

        Assert.Equal(
            order,
            TestRunner.Run(new() { Values = { values }, Tests = { StatisticalTest.Differencing } }).DifferencingOrder
        );
    }

    [Fact]
    public void Tests_that_even_values_cannot_support_are_named()
    {
        var response = TestRunner.Run(
            new()
            {
                Values = { 5, 5, 5, 5, 5, 5, 5, 5, 5 },
                Tests = { StatisticalTest.Kpss, StatisticalTest.Autocorrelation },
            }
        );

        Assert.Empty(response.Results);
        Assert.Equal([StatisticalTest.Kpss, StatisticalTest.Autocorrelation], response.NotApplicable);
    }

    [Fact]
    public void Bad_requests_name_their_field()
    {
        (string Field, RunTestsRequest Request)[] cases =
        [
            ("values", new()),
            ("values", new() { Values = { 1, double.NaN } }),
            ("lags", new() { Values = { Egypt }, Lags = -1 }),
            ("tests", new() { Values = { Egypt }, Tests = { (StatisticalTest)99 } }),
            ("columns", new() { Values = { Egypt }, Tests = { StatisticalTest.DurbinWatson } }),
        ];

        Assert.All(cases, bad =>
            Assert.Equal(bad.Field, Assert.Throws<ForecastingException>(() => TestRunner.Run(bad.Request)).Field)
        );
    }

    [Fact]
    public void Any_series_at_any_scale_gets_finite_statistics() =>
        Gen.Select(Gen.Int[-3, 3].Array[1, 25], Gen.Int[-1, 1].Select(power => Math.Pow(1e300, power)))
            .SampleRepeatably(
                (values, scale) =>
                {
                    var statistics = AnnualStatistics.Of(AnnualTables.Synthetic(values.Select(value => value * scale)));
                    Assert.All(statistics.Tests, test =>
                        Assert.True(
                            double.IsFinite(test.Statistic) && test.PValue is null or (>= 0 and <= 1),
                            $"{test}"
                        )
                    );
                    Assert.All(statistics.Acf.Concat(statistics.Pacf), r => Assert.InRange(r, -1.000001, 1.000001));
                },
                count: 300
            );

    [Fact]
    public void An_annual_series_is_described_in_sentences_and_its_gaps_are_reported()
    {
        var tehran = AnnualTables.Paper("tehran");
        tehran.Load[5] = double.NaN;

        var statistics = AnnualStatistics.Of(tehran);

        Assert.Contains("rises with time", statistics.Tests.Single(test => test.Name == "Daniels").Conclusion);
        Assert.Equal(1, statistics.Tests.Single(test => test.Name == "Differencing order").Statistic);
        Assert.Equal([2001], Assert.Single(statistics.Findings).Years);
    }
}
