using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Commands;

public sealed class HourlyCommandTests
{
    private static readonly string s_example = Repository.File("examples/synthetic-hourly.csv");

    [Theory]
    [InlineData("hourly", "--output", "load.csv", "--report", "other.html")]
    [InlineData("hourly", "--output", "other.csv", "--report", "other.csv")]
    [InlineData("clean", "--output", "./load.csv", "--weather", "other.csv")]
    public async Task A_result_never_replaces_an_input_or_another_result(
        string command,
        string flag,
        string path,
        string otherFlag,
        string otherPath
    )
    {
        using var folder = new ScratchFolder();
        File.Copy(s_example, folder["load.csv"]);

        var run = await Run.OfAsync(command, folder["load.csv"], flag, folder[path], otherFlag, folder[otherPath]);

        Assert.Equal(2, run.Status);
        Assert.Contains("would overwrite", run.Errors, StringComparison.Ordinal);
        Assert.Equal(await File.ReadAllTextAsync(s_example), await File.ReadAllTextAsync(folder["load.csv"]));
    }

    [Theory]
    [InlineData("2025-06-20T00:00", false)]
    [InlineData("2025-06-20T22:00", true)]
    public async Task The_peak_of_part_of_a_day_is_flagged(string origin, bool isFlagged)
    {
        var run = await Run.LineAsync(
            "hourly examples/synthetic-hourly.csv --timezone America/Toronto --method seasonal-naive --by day",
            "--origin",
            origin
        );

        run.Succeeded();

        Assert.Equal(isFlagged, run.Errors.Contains("PARTIAL_DAY", StringComparison.Ordinal));
    }
}
