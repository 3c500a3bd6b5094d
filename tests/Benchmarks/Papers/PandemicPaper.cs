using Forecasting.Diagnostics.Tables;
using Forecasting.Storage;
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
        Console.WriteLine(
            "MAPE % an hour ahead; a day ahead (coverage % of the day-ahead 80% band), with actual weather.\n"
        );
        Markdown.Table(
            ["Method", "Published, Tehran", .. RealGrid.All.Select(grid => $"{grid.Name} {grid.TestYear}")],
            Rows.Select(row =>
                RealGrid
                    .All.Select(grid => grid.HourAndDayAhead(row.Method, grid.DayAhead))
                    .Prepend(row.Published)
                    .Prepend($"`{row.Method}`")
            )
        );
        return Task.CompletedTask;
    }
}
