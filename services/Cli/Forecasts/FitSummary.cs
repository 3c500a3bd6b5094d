using Forecasting.Cli.Output;
using Forecasting.V1;

namespace Forecasting.Cli.Forecasts;

/// <summary>The account of a fit, as lines and tables for people.</summary>
internal static class FitSummary
{
    private const int MostSeries = 3;

    public static IEnumerable<object> Of(Results results)
    {
        if (results.Fits.Count > MostSeries)
        {
            return [$"The models of {results.Fits.Count} series are not shown; --format json has them."];
        }

        return results.Fits.SelectMany(fit =>
        {
            var forecast = results.Forecasts.FirstOrDefault(forecast => forecast.SeriesId == fit.SeriesId);
            return Of(fit, forecast, $"Model of {fit.SeriesId}");
        });
    }

    /// <summary>
    /// The findings of a result's fits, each marked with its series and, where only some of the methods compared made
    /// it, with those.
    /// </summary>
    public static IEnumerable<Finding> Findings(Results results)
    {
        var methodCount = results.Fits.DistinctBy(fit => fit.Method.Name).Count();
        var methodsByFinding =
            from fit in results.Fits
            from finding in fit.Report.Findings.About(fit.SeriesId)
            group fit.Method.Name by finding;
        foreach (var madeBy in methodsByFinding)
        {
            var finding = madeBy.Key;
            var methods = madeBy.Distinct().ToList();
            var namesItsMethods = methods.TrueForAll(name =>
                finding.Message.Contains($" {name} ", StringComparison.Ordinal)
            );
            yield return methods.Count == methodCount || namesItsMethods
                ? finding
                : new(finding) { Message = $"{string.Join(", ", methods)}: {finding.Message}" };
        }
    }

    public static IEnumerable<object> Calls(Operation operation)
    {
        var table = Table.Of(["call", "count", "seconds"], operation.Calls, calls =>
            [calls.Rpc, calls.Count, calls.TotalDuration.ToTimeSpan().TotalSeconds]
        );
        return operation.Calls.Count == 0 ? [] : [table.Titled("Trainer's calls")];
    }

    public static IEnumerable<object> Of(Fit fit, Forecast? forecast, string title = "")
    {
        var report = fit.Report;
        (string Name, string? Value)[] facts =
        [
            ("formula", report.Formula),
            .. report.Parameters.Select(parameter => (parameter.Name, parameter.Value)),
            ("parts", string.Join(", ", report.Parts.Select(part => $"{part.Name} {part.Value:0.##}"))),
            (
                "growth from the last known year",
                forecast is { HasGrowthPercent: true } ? $"{forecast.GrowthPercent:0.00}% a year" : null
            ),
            ("in-sample", Score(report.InSample)),
            ("held out, a day ahead", Score(report.OutOfSample)),
        ];
        var known = facts.Where(fact => !string.IsNullOrEmpty(fact.Value));
        yield return Table.Of(["model", fit.Method.Name], known, fact => [fact.Name, fact.Value]).Titled(title);
        if (report.Tests.Count > 0)
        {
            yield return Tests(report.Tests);
        }
    }

    public static Table Tests(IEnumerable<TestResult> tests) =>
        Table.Of(["test", "statistic", "p", "what follows"], tests, test =>
            [test.Name, test.Statistic, Table.Optional(test.HasPValue, test.PValue), test.Conclusion]
        );

    private static string? Score(Scores? scores)
    {
        if (scores is null)
        {
            return null;
        }

        var mape = scores.HasMapePercent ? $"MAPE {scores.MapePercent:0.00}%, " : "";
        return $"{mape}MAE {Table.Rounded(scores.Mae)}, RMSE {Table.Rounded(scores.Rmse)}, "
            + $"IA {scores.IndexOfAgreement:0.0000} over {scores.Count:N0} values";
    }
}
