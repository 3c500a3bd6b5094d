using Forecasting.Testing.Reference;

namespace Forecasting.Benchmarks.Papers;

/// <summary>Table 5 of Najibi et al. (2022), beside ours on other data and the two baselines.</summary>
internal sealed class PandemicPaper : IBenchmark
{
    private static readonly (string Method, string Published)[] Rows =
    [
        ("pcr", "4.60"),
        ("twsvqr", "2.58"),
        ("svqr", "4.63"),
        ("fnn", "5.23"),
        ("vanilla", ""),
        ("seasonal-naive", ""),
    ];

    public string Name => "Hourly load: PCR, TWSVQR, SVQR and FNN";

    public Task Run()
    {
        Markdown.Table(
            ["Method", "Published, Tehran", "Grid", "MAPE an hour ahead", "A day ahead", "Coverage"],
            Rows.SelectMany(_ => RealGrid.All, Row)
        );
        return Task.CompletedTask;
    }

    private static string[] Row((string Method, string Published) paper, RealGrid grid) =>
        [
            $"`{paper.Method}`",
            paper.Published,
            $"{grid.Name} {grid.TestYear}",
            .. grid.HourAndDayAhead(paper.Method, grid.DayAhead),
        ];
}
