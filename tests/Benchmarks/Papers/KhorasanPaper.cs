using Forecasting.Models;
using Forecasting.Testing;

namespace Forecasting.Benchmarks;

/// <summary>The Khorasan paper's network, with and without the period code that it credits for its accuracy.</summary>
internal sealed class KhorasanPaper : IBenchmark
{
    private static readonly string[][] Rows = [["ga-mlp"], ["ga-mlp", "period-code=none"], ["ga-mlp", "refine=true"], ["ga-mlp", "refine=true", "period-code=none"], ["seasonal-naive"]];

    public string Name => "Hourly load: the GA-trained network";

    public Task Run()
    {
        Console.WriteLine("MAPE % a day ahead, over every fifteenth day of the test year, each under a fresh fit.\n");
        Markdown.Table(["Method", .. RealGrid.All.Select(grid => $"{grid.Name} {grid.TestYear}")], Rows.Select(row => RealGrid.All
            .Select(grid => $"{grid.Score(ForecastTask.Hourly, row[0], grid.DayAhead with { Rolling = new() { EveryDays = 15 } }, row[1..]).Scores.Accuracy.MapePercent:F2}")
            .Prepend($"`{string.Join(' ', row)}`")));
        return Task.CompletedTask;
    }
}
