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
    public async Task An_outlooks_energy_adds_up_and_its_peaks_go_through_a_factor()
    {
        var run = await RunAsync(
            $"outlook {Substations} --horizon 2 --paths 50 --location 43.7,-79.4 "
                + "--additions examples/outlook/additions.csv",
            "hillside",
            "harbour"
        );

        var years = run.Rows.FindAll(row =>
            row["period"] == "year" && row["scenario"] == "base" && row["year"] == "2027"
        );
        Assert.Equal(1, TotalOverSum(years.FindAll(row => row["measure"] == "energy")), 1e-9);
        Assert.InRange(TotalOverSum(years.FindAll(row => row["measure"] == "peak")), 0.9, 1 + 1e-9);
        Assert.Contains("COINCIDENCE_FACTOR", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Annual_peaks_from_hours_coincide_as_the_hours_did()
    {
        // One peaks at 120 by day and the other at 110 by night, so together they peak at 210.
        var rows = Enumerable
            .Range(0, 6 * 8766)
            .Select(hour =>
            {
                var wave = Math.Sin(Math.Tau * hour / 24);
                var time = new DateTime(2015, 1, 1, 0, 0, 0, DateTimeKind.Utc).AddHours(hour);
                return FormattableString.Invariant($"{time:s},{100 + (20 * wave):F3},{100 - (10 * wave):F3}");
            });
        await File.WriteAllLinesAsync(_folder["load.csv"], ["timestamp,a,b", .. rows]);

        var run = await RunAsync($"annual {_folder["load.csv"]} --timezone UTC --column load=* --horizon 1", "a", "b");

        Assert.Equal(210 / 230.0, TotalOverSum(run.Rows), 1e-9);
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
