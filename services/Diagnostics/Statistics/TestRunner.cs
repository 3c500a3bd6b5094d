using Forecasting.Hosting.Contracts;
using Forecasting.Series.Problems;
using Forecasting.V1;
using TestResult = Forecasting.Series.Forecasts.TestResult;

namespace Forecasting.Diagnostics.Statistics;

/// <summary>Checks a request for tests, and runs them.</summary>
internal static class TestRunner
{
    private const int MostValues = 100_000;
    private const int MostLags = 1_000;
    private const int MostColumns = 20;

    public static RunTestsResponse Run(RunTestsRequest request)
    {
        Check(request);
        var values = Sample.Rescale(request.Values);
        var response = new RunTestsResponse();
        var tests =
            request.Tests.Count > 0
                ? request.Tests.Distinct()
                : Enum.GetValues<StatisticalTest>()
                    .Except([
                        StatisticalTest.Unspecified,
                        StatisticalTest.DurbinWatson,
                        StatisticalTest.DieboldMariano,
                    ]);
        foreach (var test in tests)
        {
            var results = Run(test, values, request, response).OfType<TestResult>().ToList();
            response.Results.Add(results.Select(result => result.ToContract()));
            if (results.Count == 0 && !(test == StatisticalTest.Autocorrelation && response.Acf.Count > 0))
            {
                response.NotApplicable.Add(test);
            }
        }

        return response;
    }

    private static IEnumerable<TestResult?> Run(
        StatisticalTest test,
        double[] values,
        RunTestsRequest request,
        RunTestsResponse response
    )
    {
        var lags = request.Lags > 0 ? request.Lags : (int?)null;
        switch (test)
        {
            case StatisticalTest.Autocorrelation:
                var acf = Autocorrelation.Acf(values, lags);
                response.Acf.Add(acf);
                response.Pacf.Add(Autocorrelation.Pacf(acf));
                return [];
            case StatisticalTest.Kpss:
                return [Stationarity.Kpss(values)];
            case StatisticalTest.Adf:
                return [DickeyFuller.Constant.Test(values), DickeyFuller.Trend.Test(values)];
            case StatisticalTest.Differencing:
                var (order, steps) = Stationarity.DifferencingOrder(values);
                response.DifferencingOrder = order;
                return steps;
            case StatisticalTest.LjungBox:
                return [Autocorrelation.LjungBox(values, lags, request.FittedParameters)];
            case StatisticalTest.Daniels:
                return [Daniels.Test(values)];
            case StatisticalTest.DurbinWatson:
                var result = DurbinWatson.Test(
                    values,
                    [.. request.Columns.Select(column => Sample.Rescale(column.Values))]
                );
                if (result is not null)
                {
                    var (lower, upper) = DurbinWatson.Bounds(values.Length, request.Columns.Count - 1);
                    response.DurbinWatsonLower = lower;
                    response.DurbinWatsonUpper = upper;
                }

                return [result];
            case StatisticalTest.AndersonDarling:
                return [ResidualShape.AndersonDarling(values)];
            case StatisticalTest.ConstantVariance:
                return [ResidualShape.ConstantVariance(values)];
            case StatisticalTest.DieboldMariano:
                return [DieboldMariano.Test(values, lags)];
            default:
                throw Invalid("tests", $"There is no test number {(int)test}.");
        }
    }

    private static void Check(RunTestsRequest request)
    {
        var n = request.Values.Count;
        if (n is 0 or > MostValues || !request.Values.All(double.IsFinite))
        {
            throw Invalid("values", $"Send from 1 to {MostValues:N0} values, all finite.");
        }

        if (request.Lags is < 0 or > MostLags)
        {
            throw Invalid("lags", $"Ask for at most {MostLags:N0} lags, or 0 for the default.");
        }

        if (request.FittedParameters is < 0 or > MostLags)
        {
            throw Invalid("fitted_parameters", $"The fitted parameters number from 0 to {MostLags:N0}.");
        }

        if (
            request.Tests.Contains(StatisticalTest.DurbinWatson)
            && (
                request.Columns.Count is 0 or > MostColumns
                || request.Columns.Any(column => column.Values.Count != n || !column.Values.All(double.IsFinite))
            )
        )
        {
            throw Invalid(
                "columns",
                $"Durbin-Watson needs the regression's columns: from 1 to {MostColumns}, "
                    + "each with one finite value per residual."
            );
        }
    }

    private static ForecastingException Invalid(string field, string message) =>
        new(Codes.InvalidTestRequest, message) { Field = field };
}
