using Forecasting.Models.Annual;
using Forecasting.Testing.Reference;

namespace Forecasting.Benchmarks.Annual;

/// <summary>Every annual method on held-out years.</summary>
internal sealed class AnnualAccuracyBenchmark : IBenchmark
{
    public string Name => "annual-accuracy";

    public Task Run()
    {
        var countries = AnnualTables.Countries();
        var papers = ((string[])["tehran", "egypt", "kuwait"]).Select(AnnualTables.Paper).ToList();
        Console.WriteLine("Mean MAPE %, and in brackets the % of outcomes between p10 and p90.\n");
        Markdown.Table(
            ["Method", "41 countries, last 10 years", "41 countries, last 5 years", "Papers' tables, last 5 years"],
            AnnualMethods.All.Select(method =>
                new[]
                {
                    $"`{method.Name}`",
                    Show(HoldoutScore.Of(method.Name, countries, 10, 10)),
                    Show(HoldoutScore.Of(method.Name, countries, 5, 5)),
                    Show(HoldoutScore.Of(method.Name, papers, 5, 5)),
                }
            )
        );

        Console.WriteLine("The 41 countries from earlier origins, 11 to 20 years before each series ends.\n");
        var earlier = Enumerable.Range(11, 10).ToList();
        Markdown.Table(
            ["Method", "10 years ahead", "5 years ahead"],
            ((string[])["auto", "arima", "ets", "theta", "drift", "naive"]).Select(method =>
                new[]
                {
                    $"`{method}`",
                    Show(HoldoutScore.Of(method, countries, 10, earlier)),
                    Show(HoldoutScore.Of(method, countries, 5, earlier)),
                }
            )
        );

        Console.WriteLine("39 of the countries, with the actual GDP and population of the years held out.\n");
        Markdown.Table(
            ["Drivers", "Last 10 years", "Last 5 years"],
            [
                [
                    "None",
                    Show(DrivenCountries.Score(10, usesDrivers: false)),
                    Show(DrivenCountries.Score(5, usesDrivers: false)),
                ],
                [
                    "GDP and population",
                    Show(DrivenCountries.Score(10, usesDrivers: true)),
                    Show(DrivenCountries.Score(5, usesDrivers: true)),
                ],
            ]
        );
        return Task.CompletedTask;
    }

    private static string Show(HoldoutScore score) => $"{score.MeanMape:F2} ({score.CoveragePercent:F0})";
}
