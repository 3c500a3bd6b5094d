using Forecasting.Models.Methods;
using Forecasting.Testing.Reference;
using NodaTime;

namespace Forecasting.Benchmarks.Papers;

/// <summary>The errors that Li et al. (2024) publish, beside ours on other data.</summary>
internal sealed class HolidayPaper : IBenchmark
{
    private static readonly (string Method, double[] Published)[] Rows =
    [
        ("gefr", [1.22, 0.19, 1.31, 4.50, 1.32, 1.54, 2.49, 1.14]),
        ("fslr", [6.52, 0.31, 4.25, 13.70, 19.30, 2.96, 1.23, 1.23]),
        ("fspr", [2.42, 3.59, 6.77, 10.62, 14.46, 0.10, 1.35, 1.40]),
        ("fmlr", [1.22, 0.15, 0.39, 2.59, 2.16, 2.83, 3.56, 1.49]),
        ("last-year", []),
    ];

    public string Name => "Holiday peaks: GEFR and the fuzzy regressions";

    public Task Run()
    {
        Console.WriteLine("Absolute percentage errors. Ours are for isone, 2012-2014, with actual temperature.\n");
        Markdown.Table(
            ["Method", "Source", .. PaperHolidays.Names, "Mean"],
            Rows.SelectMany(row =>
                    new[]
                    {
                        (row.Method, Source: "published", Errors: row.Published),
                        (row.Method, Source: "ours", Errors: PaperHolidays.Errors(row.Method)),
                    }
                )
                .Where(row => row.Errors.Length > 0)
                .Select(row =>
                    row.Errors.Append(row.Errors.Average())
                        .Select(error => $"{error:F2}")
                        .Prepend(row.Source)
                        .Prepend($"`{row.Method}`")
                )
        );

        Markdown.Table(
            ["Data", "Figure", .. Rows.Select(row => $"`{row.Method}`")],
            RealGrid.All.SelectMany(EveryHoliday)
        );
        return Task.CompletedTask;
    }

    private static string[][] EveryHoliday(RealGrid grid)
    {
        var first = grid.TestYear - (grid.Name == "nsw" ? 1 : 2);
        var plan = grid.DayAhead with { First = new LocalDate(first, 1, 1) };
        var scores = Array.ConvertAll(Rows, row => grid.Score(ForecastTask.Holidays, row.Method, plan).Scores);
        return
        [
            [
                $"{grid.Name} {first}-{grid.TestYear}",
                "MAPE",
                .. scores.Select(score => $"{score.Accuracy.MapePercent:F2}"),
            ],
            ["", "Coverage", .. scores.Select(score => $"{score.CoveragePercent:F0}")],
        ];
    }
}
