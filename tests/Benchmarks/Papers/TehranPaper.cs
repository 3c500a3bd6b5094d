using Forecasting.Series.Scoring;
using Forecasting.Testing.Reference;

namespace Forecasting.Benchmarks.Papers;

/// <summary>Tables 3 and 5 of Amjadian, Kazemzadeh and Amraee.</summary>
internal sealed class TehranPaper : IBenchmark
{
    private const int FirstScoredYear = 2002;

    private static readonly (string Method, string[] Settings, double[] Published)[] Rows =
    [
        ("arima", ["order=1,2,0", "fit=css"], [10950.18, 11600.27, 13616.25, 580.10, 683.00, 7.2076, 0.9471]),
        ("ann", [], [11023.86, 11733.08, 13444.98, 217.93, 311.12, 3.1636, 0.9907]),
        ("ga-svr", [], [11250.62, 12214.41, 15011.38, 192.26, 302.75, 2.7658, 0.9914]),
        ("arima-ga-svr", ["order=1,2,0"], [11232.06, 12225.65, 15550.64, 233.71, 340.51, 3.3962, 0.9893]),
        ("arima-ga-svr", [], []),
        ("auto", [], []),
    ];

    public string Name => "Tehran: ARIMA, MLP-ANN, GA-SVR and ARIMA-GA-SVR";

    public Task Run()
    {
        Console.WriteLine(
            "Forecasts in MW (the actual peak of 2021 was 11,525), and in-sample scores for 2002-2019.\n"
        );
        Markdown.Table(
            ["Method", "Source", "2021", "2023", "2029", "MAE", "RMSE", "MAPE %", "IA"],
            Rows.SelectMany(row => Compare(row.Method, row.Settings, row.Published))
        );
        return Task.CompletedTask;
    }

    private static IEnumerable<IEnumerable<string>> Compare(string method, string[] settings, double[] published)
    {
        IEnumerable<string> Row(string source, IEnumerable<double> figures) =>
            [
                $"`{string.Join(' ', settings.Prepend(method))}`",
                source,
                .. figures.Select((figure, column) => column < 5 ? $"{figure:F2}" : $"{figure:F4}"),
            ];

        var tehran = AnnualTables.Paper("tehran");
        var fit = AnnualTables.Fit(method, tehran, settings);
        var path = fit.Path(10);
        double[] Figures(IEnumerable<(double, double)> pairs) =>
            Accuracy.Of(pairs) is { } scores
                ? [path[1], path[3], path[9], scores.Mae, scores.Rmse, scores.MapePercent ?? 0, scores.IndexOfAgreement]
                : [];

        if (published.Length > 0)
        {
            yield return Row("published", published);
        }

        if (method == "arima")
        {
            // The paper scores its ARIMA on one run of 18 years, and the others one step ahead.
            var before = tehran.Before(FirstScoredYear);
            var run = fit.Model.Rule.Forecast(before.Load, tehran.Count - before.Count);
            yield return Row(
                "ours, one 18-year run",
                Figures(tehran.Load[before.Count..].Zip(run, (actual, outlook) => (actual, outlook.Load)))
            );
        }

        yield return Row(
            "ours",
            Figures(
                fit.Report.Fitted.Where(year => year.Year >= FirstScoredYear).Select(year => (year.Actual, year.Fitted))
            )
        );
    }
}
