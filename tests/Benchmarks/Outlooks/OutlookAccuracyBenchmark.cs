using Forecasting.Models.Outlooks;
using Forecasting.Testing.Reference;

namespace Forecasting.Benchmarks.Outlooks;

/// <summary>The outlook on three grids, with no knowledge of the weather to come.</summary>
internal sealed class OutlookAccuracyBenchmark : IBenchmark
{
    public string Name => "outlook-accuracy";

    public Task Run()
    {
        Console.WriteLine("Means over the grids, in percent.\n");
        Markdown.Table(
            ["Years ahead", "Measure", "MAPE", "Pinball", "Coverage", "Passed the 90/10"],
            OutlookProtocol.Scores().Select(Row)
        );

        Console.WriteLine(
            "The mean error of the third year's energy, forecast less actual, under a trend laid over the load.\n"
        );
        Markdown.Table(
            ["Trend a year", .. RealGrid.All.Select(grid => grid.Name), "Mean", "MAPE"],
            [TrendRow(5), TrendRow(-2)]
        );
        return Task.CompletedTask;
    }

    private static string[] Row(IGrouping<(string Lead, string Measure), OutlookScores> grids) =>
        [
            grids.Key.Lead,
            grids.Key.Measure,
            $"{grids.Average(scores => scores.MapePercent):F2}",
            $"{grids.Average(scores => scores.PinballPercent):F2}",
            $"{grids.Average(scores => scores.CoveragePercent):F0}",
            $"{grids.Average(scores => scores.Passed90Percent):F0}",
        ];

    private static string[] TrendRow(double trendPercent)
    {
        var grids = RealGrid.All.Select(grid => OutlookProtocol.ThirdYearErrors(grid, trendPercent)).ToList();
        return
        [
            $"{trendPercent:+0;-0}%",
            .. grids.Select(errors => $"{errors.Average():+0.0;-0.0}"),
            $"{grids.Average(errors => errors.Average()):+0.0;-0.0}",
            $"{grids.Average(errors => errors.Average(Math.Abs)):F1}",
        ];
    }
}
