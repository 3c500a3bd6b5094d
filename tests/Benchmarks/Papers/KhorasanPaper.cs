using Forecasting.Testing.Reference;
using NodaTime;

namespace Forecasting.Benchmarks.Papers;

/// <summary>The Khorasan paper's network, with and without the period code that it credits for its accuracy.</summary>
internal sealed class KhorasanPaper : IBenchmark
{
    private static readonly string[][] Rows =
    [
        ["ga-mlp"],
        ["ga-mlp", "period-code=none"],
        ["ga-mlp", "refine=true"],
        ["ga-mlp", "refine=true", "period-code=none"],
        ["seasonal-naive"],
    ];

    public string Name => "Hourly load: the GA-trained network";

    public Task Run()
    {
        var grid = RealGrid.Named("nsw");
        var plan = grid.DayAhead with { First = new LocalDate(2019, 7, 1), Last = new LocalDate(2019, 8, 25) };
        Console.WriteLine("nsw, eight weeks from 2019-07-01.\n");
        Markdown.Table(
            ["Method", "MAPE an hour ahead", "A day ahead", "Coverage"],
            Rows.Select(row => grid.HourAndDayAhead(row[0], plan, row[1..]).Prepend($"`{string.Join(' ', row)}`"))
        );
        return Task.CompletedTask;
    }
}
