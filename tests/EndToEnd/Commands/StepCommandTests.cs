using Forecasting.Examples;
using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Commands;

public sealed class StepCommandTests
{
    private const string Zone = "America/Toronto";

    [Fact]
    public async Task Energy_is_summed_to_the_step()
    {
        using var folder = new ScratchFolder();
        var rows = Enumerable.Range(0, 8).Select(k => $"2025-01-06 0{k / 4}:{k % 4 * 15:00},{(k % 3) + 1}");
        await File.WriteAllLinesAsync(folder["load.csv"], ["timestamp,load", .. rows]);

        var run = await Run.OfAsync("clean", folder["load.csv"], "--timezone", Zone, "--energy", "--step", "30m");

        Assert.Equal([3, 4, 5, 3], run.Succeeded().Numbers("load"));
    }

    [Fact]
    public async Task Hours_are_not_split_into_quarters()
    {
        var run = await Run.LineAsync($"hourly examples/synthetic-hourly.csv --timezone {Zone} --step 15m");

        Assert.Equal(2, run.Status);
        Assert.Contains("every 60 minutes", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_quarter_is_stamped_by_its_own_end()
    {
        using var folder = new ScratchFolder();
        var series = SyntheticSteps.Of(SyntheticLoad.Hours(new(2025, 1, 6), days: 9), minutes: 15);
        await File.WriteAllTextAsync(folder["load.csv"], SyntheticLoad.Csv(series));

        var run = await Run.LineAsync(
            $"hourly --timezone {Zone} --step 15m --output-stamps end --report",
            folder["report.html"],
            folder["load.csv"]
        );

        Assert.Equal(96, run.Succeeded().Rows.Count);
        Assert.Equal("2025-01-15T00:15:00-05:00", run.Rows[0]["timestamp"]);
    }
}
