using System.Globalization;
using Forecasting.EndToEnd.Tests.Commands;
using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Planning;

public sealed class PlanningHierarchyTests : IDisposable
{
    private const string Substations =
        "examples/outlook/synthetic-substations.csv.gz --timezone America/Toronto --holidays CA-ON";

    private readonly ScratchFolder _folder = new();

    [Fact]
    public async Task An_outlooks_energy_adds_up_and_its_peaks_do_not()
    {
        var run = await RunAsync(
            $"outlook {Substations} --horizon 2 --paths 50 --additions examples/outlook/additions.csv",
            "hillside",
            "harbour"
        );

        var years = run.Rows.FindAll(row =>
            row["period"] == "year" && row["scenario"] == "base" && row["year"] == "2027"
        );
        Assert.Equal(1, TotalOverSum(years.FindAll(row => row["measure"] == "energy")), 1e-9);
        Assert.InRange(TotalOverSum(years.FindAll(row => row["measure"] == "peak")), 0.7, 0.9999);
        Assert.Contains("COINCIDENCE_FACTOR", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Annual_peaks_from_hours_coincide_as_the_hours_did()
    {
        var run = await RunAsync($"annual {Substations} --horizon 1", "hillside", "harbour");

        Assert.InRange(TotalOverSum(run.Rows), 0.7, 0.9999);
    }

    [Theory]
    [InlineData(true, 0.9, "COINCIDENCE_FACTOR")]
    [InlineData(false, 1, "COINCIDENCE_UNKNOWN")]
    public async Task A_parents_own_peaks_give_its_coincidence_factor(bool isMetered, double factor, string code)
    {
        var rows = Enumerable
            .Range(0, 10)
            .Select(k => $"{2010 + k},{100 + (10 * k)},{200 + (20 * k)}{(isMetered ? $",{270 + (27 * k)}" : "")}");
        await File.WriteAllLinesAsync(_folder["peaks.csv"], [isMetered ? "year,a,b,total" : "year,a,b", .. rows]);

        var run = await RunAsync($"annual {_folder["peaks.csv"]} --column load=* --horizon 1", "a", "b");

        Assert.Equal(factor, TotalOverSum(run.Rows), 1e-9);
        Assert.Contains(code, run.Errors, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private static double TotalOverSum(List<Dictionary<string, string>> rows)
    {
        var isTotal = rows.ToLookup(
            row => row["series"] == "total",
            row => double.Parse(row["forecast"], CultureInfo.InvariantCulture)
        );
        return isTotal[true].Single() / isTotal[false].Sum();
    }

    private async Task<Run> RunAsync(string line, params string[] members)
    {
        await File.WriteAllLinesAsync(
            _folder["hierarchy.csv"],
            ["parent,child", .. members.Select(id => $"total,{id}")]
        );
        var run = await Run.LineAsync(
            line,
            "--hierarchy",
            _folder["hierarchy.csv"],
            "--report",
            _folder["report.html"]
        );
        return run.Succeeded();
    }
}
