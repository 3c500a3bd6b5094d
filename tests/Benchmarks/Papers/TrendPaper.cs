using Forecasting.Series.Data;
using Forecasting.Series.Scoring;
using Forecasting.Testing.Reference;

namespace Forecasting.Benchmarks.Papers;

/// <summary>Tables 2 to 6 of AlHajri, AlRashidi and EL-Naggar.</summary>
internal sealed class TrendPaper : IBenchmark
{
    private const int ProjectedYears = 5;

    private static readonly string[] Optimizers =
    [
        "least-squares",
        "cuckoo",
        "annealing",
        "ga",
        "pso",
        "bee-colony",
        "cma-es",
    ];

    private static readonly (string Place, string Method, double[] Published)[] Rows =
    [
        ("egypt", "linear", [10.747, 3.258, 5.331, 11.178, 4.922]),
        ("egypt", "quadratic", [5.785, 1.999, 3.486, 5.665, 2.618]),
        ("egypt", "cubic", [3.018, 1.678, 2.939, 3.071, 1.854]),
        ("kuwait", "linear", [5.347, 2.707, 5.318, 3.395, 5.435]),
        ("kuwait", "quadratic", [4.223, 0.999, 4.286, 5.229, 10.371]),
        ("kuwait", "cubic", [1.638, 1.052, 1.506, 1.755, 5.796]),
    ];

    private static readonly string[] Curves = ["linear", "quadratic", "cubic"];

    /// <summary>For 2009 to 2012.</summary>
    private static readonly double[] Ministry = [11_385, 12_520, 14_255, 15_395];

    public string Name => "Egypt and Kuwait: trend curves";

    public Task Run()
    {
        Console.WriteLine(
            "MAPE % over the five years after the fit (Egypt 2002-2006, Kuwait 2008-2012), by optimizer.\n"
        );
        Markdown.Table(
            ["Series", "Curve", "Source", .. Optimizers],
            Rows.SelectMany(row => Compare(row.Place, row.Method, row.Published))
        );

        Console.WriteLine(
            "MAPE % by least squares: on the last 1 to 5 years of the training span, held out; and projected "
                + "without Cochrane-Orcutt.\n"
        );
        Markdown.Table(
            ["Series", "Curve", "Held out", "Projected, uncorrected"],
            Rows.Select(row =>
                new[]
                {
                    row.Place,
                    row.Method,
                    $"{HeldOutMape(row.Place, row.Method):F3}",
                    $"{ProjectedMape(row.Place, row.Method, "correction=none"):F3}",
                }
            )
        );

        Console.WriteLine("Kuwait's peak in MW, from the years to 2007.\n");
        var actual = AnnualTables.Paper("kuwait").Load[^Ministry.Length..];
        IEnumerable<string> Row(string source, double[] load) =>
            [source, .. load.Select(value => $"{value:F0}"), $"{Accuracy.Of(actual.Zip(load))!.MapePercent:F2}"];
        Markdown.Table(
            ["Source", "2009", "2010", "2011", "2012", "MAPE %"],
            [
                Row("actual", actual),
                Row("the ministry", Ministry),
                .. Curves
                    .Append("auto")
                    .Select(method =>
                        Row($"`{method}`", AnnualTables.Fit(method, Training("kuwait")).Path(ProjectedYears)[1..])
                    ),
            ]
        );
        return Task.CompletedTask;
    }

    private static IEnumerable<IEnumerable<string>> Compare(string place, string method, double[] published) =>
        [
            [
                place,
                method,
                "published",
                .. Optimizers.Select((_, column) => column < published.Length ? $"{published[column]:F3}" : ""),
            ],
            [
                place,
                method,
                "ours",
                .. Optimizers.Select(optimizer => $"{ProjectedMape(place, method, $"optimizer={optimizer}"):F3}"),
            ],
        ];

    private static AnnualSeries Training(string place)
    {
        var whole = AnnualTables.Paper(place);
        return whole.Before(whole.LastYear + 1 - ProjectedYears);
    }

    private static double ProjectedMape(string place, string method, string setting) =>
        AnnualTables.Fit(method, Training(place), setting).ProjectedMape(AnnualTables.Paper(place));

    /// <summary>Over all 15 forecasts, as the SVRs are tuned.</summary>
    private static double HeldOutMape(string place, string method)
    {
        var spans = Enumerable.Range(1, ProjectedYears).ToList();
        return spans.Sum(years => years * HoldoutScore.Of(method, [Training(place)], years, years).MeanMape)
            / spans.Sum();
    }
}
