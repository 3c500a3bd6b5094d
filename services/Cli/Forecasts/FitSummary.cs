using Forecasting.Cli.Output;
using Forecasting.V1;

namespace Forecasting.Cli.Forecasts;

/// <summary>The account of a fit, as lines and tables for people.</summary>
internal static class FitSummary
{
    private const int MostSeries = 3;

    public static IEnumerable<object> Of(Results results) =>
        results.Fits.Count > MostSeries
            ? [$"The models of {results.Fits.Count} series are not shown; --format json has them."]
            : results.Fits.SelectMany(fit =>
                Of(
                    fit,
                    results.Forecasts.FirstOrDefault(forecast => forecast.SeriesId == fit.SeriesId),
                    $"Model of {fit.SeriesId}"
                )
            );

    /// <summary>The findings of a result's fits, each marked with its series and, where only some of the methods compared made it, with those.</summary>
    public static IEnumerable<Finding> Findings(Results results)
    {
        var methods = results.Fits.DistinctBy(fit => fit.Method.Name).Count();
        return results
            .Fits.SelectMany(fit =>
                fit.Report.Findings.Select(finding =>
                    (Finding: new Finding(finding) { SeriesId = fit.SeriesId }, Method: fit.Method.Name)
                )
            )
            .GroupBy(made => made.Finding, made => made.Method)
            .Select(same =>
                same.Distinct().Count() == methods
                || same.All(name => same.Key.Message.Contains($" {name} ", StringComparison.Ordinal))
                    ? same.Key
                    : new(same.Key) { Message = $"{string.Join(", ", same.Distinct())}: {same.Key.Message}" }
            );
    }

    public static IEnumerable<object> Calls(Operation operation) =>
        operation.Calls.Count == 0
            ? []
            :
            [
                new Table(
                    ["call", "count", "seconds"],
                    operation.Calls.Select(
                        object?[] (calls) => [calls.Rpc, calls.Count, calls.TotalDuration.ToTimeSpan().TotalSeconds]
                    )
                )
                {
                    Title = "Trainer's calls",
                },
            ];

    public static IEnumerable<object> Of(Fit fit, Forecast? forecast, string title = "")
    {
        var report = fit.Report;
        (string Name, string? Value)[] facts =
        [
            ("formula", report.Formula),
            .. report.Parameters.Select(parameter => (parameter.Name, parameter.Value)),
            ("parts", string.Join(", ", report.Parts.Select(part => $"{part.Name} {part.Value:0.##}"))),
            ("growth", forecast is { HasGrowthPercent: true } ? $"{forecast.GrowthPercent:0.00}% a year" : null),
            ("in-sample", Score(report.InSample)),
            ("held out, a day ahead", Score(report.OutOfSample)),
        ];
        yield return new Table(
            ["model", fit.Method.Name],
            facts.Where(fact => fact.Value is { Length: > 0 }).Select(object?[] (fact) => [fact.Name, fact.Value])
        )
        {
            Title = title,
        };
        if (report.Tests.Count > 0)
        {
            yield return Tests(report.Tests);
        }
    }

    public static Table Tests(IEnumerable<TestResult> tests) =>
        new(
            ["test", "statistic", "p", "what follows"],
            tests.Select(
                object?[] (test) => [test.Name, test.Statistic, test.HasPValue ? test.PValue : null, test.Conclusion]
            )
        );

    private static string? Score(V1.Scores? scores) =>
        scores is null
            ? null
            : $"{(scores.HasMapePercent ? $"MAPE {scores.MapePercent:0.00}%, " : "")}MAE {Table.Rounded(scores.Mae)}, RMSE {Table.Rounded(scores.Rmse)}, IA {scores.IndexOfAgreement:0.0000} over {scores.Count:N0} values";
}
