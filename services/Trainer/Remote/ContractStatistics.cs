using Forecasting.Models.Methods;
using Forecasting.V1;
using TestResult = Forecasting.Series.Forecasts.TestResult;

namespace Forecasting.Trainer.Remote;

/// <summary>Puts a fit's questions in the terms of <c>RunTests</c>, whoever answers it.</summary>
internal abstract class ContractStatistics : IStatistics
{
    public (int Order, IReadOnlyList<TestResult> Tests) Differencing(double[] values)
    {
        var response = Run(
            new() { Values = { values }, Tests = { StatisticalTest.Adf, StatisticalTest.Differencing } }
        );
        return (response.DifferencingOrder, Results(response));
    }

    public IReadOnlyList<TestResult> Trend(double[] values) =>
        Results(Run(new() { Values = { values }, Tests = { StatisticalTest.Daniels } }));

    public DurbinWatsonResult? DurbinWatson(double[] residuals, IReadOnlyList<double[]> columns)
    {
        var response = Run(
            new()
            {
                Values = { residuals },
                Tests = { StatisticalTest.DurbinWatson },
                Columns = { columns.Select(column => new RegressionColumn { Values = { column } }) },
            }
        );
        return Results(response) is [var test]
            ? new(test, response.DurbinWatsonLower, response.DurbinWatsonUpper)
            : null;
    }

    public IReadOnlyList<TestResult> Residuals(double[] residuals, int fittedParameters) =>
        Results(
            Run(
                new()
                {
                    Values = { residuals },
                    Tests =
                    {
                        StatisticalTest.LjungBox,
                        StatisticalTest.ConstantVariance,
                        StatisticalTest.AndersonDarling,
                    },
                    FittedParameters = fittedParameters,
                }
            )
        );

    public TestResult? CompareLosses(double[] differences) =>
        differences.Length == 0
            ? null
            : Results(Run(new() { Values = { differences }, Tests = { StatisticalTest.DieboldMariano } }))
                .FirstOrDefault();

    protected abstract RunTestsResponse Run(RunTestsRequest request);

    private static List<TestResult> Results(RunTestsResponse response) =>
        [
            .. response.Results.Select(test => new TestResult(
                test.Name,
                test.Statistic,
                test.HasPValue ? test.PValue : null,
                test.Conclusion
            )),
        ];
}
