using System.Net;
using Forecasting.EndToEnd.Tests.Commands;
using Forecasting.EndToEnd.Tests.Manual;
using Forecasting.Examples;
using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Planning;

public sealed class OutlookCommandTests(RunningServer server) : IClassFixture<RunningServer>, IDisposable
{
    private const string Clock = "--timezone America/Toronto --holidays CA-ON";
    private const string Short = "--horizon 2 --paths 40";

    private static readonly string s_town = SyntheticLoad.Csv(
        SyntheticSubstations.Growing(2021, years: 4, growthPercent: 1)
    );

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(
        "season",
        "series,scenario,year,period,measure,forecast,p10,p50,p90,weather_p10,weather_p50,weather_p90,peak_hour",
        2 * 3 * 2
    )]
    [InlineData(
        "month",
        "series,scenario,year,period,measure,forecast,p10,p50,p90,weather_p10,weather_p50,weather_p90,peak_hour",
        2 * 12 * 2
    )]
    [InlineData("hour", "series,scenario,timestamp,forecast,p10,p50,p90,profile", 2 * 8760)]
    [InlineData("history", "series,year,period,measure,actual,normalised", (4 + 4 + 3) * 2)]
    public async Task Each_view_has_its_columns_and_rows(string view, string header, int rows)
    {
        var run = (await TownAsync("--by", view)).Succeeded();

        Assert.StartsWith(header, run.Output, StringComparison.Ordinal);
        Assert.Equal(rows, run.Rows.Count);
    }

    [Fact]
    public async Task The_example_lists_its_most_urgent_substation_first()
    {
        var run = await Run.LineAsync(
            $"outlook examples/outlook/synthetic-substations.csv.gz {Clock} --paths 40 --by rating --location "
                + "43.7,-79.4 "
                + "--additions examples/outlook/additions.csv --ratings examples/outlook/ratings.csv"
        );

        var rows = run.Succeeded().Rows.FindAll(row => row["scenario"] == "base");
        Assert.Equal(["hillside", "harbour"], rows.Select(row => row["series"]));
        Assert.Matches(@"^203\d$", rows[0]["first_year_p50"]);
        Assert.Equal("", rows[1]["first_year_p50"]);
    }

    [Fact]
    public async Task A_stored_series_gives_what_its_file_gives()
    {
        var fromFile = (await TownAsync("--growth", "2%")).Succeeded();
        var address = $"--server {server.GrpcAddress}";
        (await Run.LineAsync($"series upload {address} {Clock} --series town", _folder["town.csv"])).Succeeded();

        var stored = await Run.LineAsync($"outlook {address} --series town {Short} --growth 2%");

        Assert.Equal(fromFile.Numbers("weather_p90"), stored.Succeeded().Numbers("weather_p90"));
    }

    [Fact]
    public async Task The_report_has_every_part_and_users_text_stays_text()
    {
        await File.WriteAllTextAsync(
            _folder["additions.csv"],
            "name,kind,date,size,scenario\n<b>mill</b>,flat,2026,50,high\n"
        );
        (await TownAsync("--output", _folder["last-year.csv"])).Succeeded();

        var run = await TownAsync([
            "--additions",
            _folder["additions.csv"],
            "--previous",
            _folder["last-year.csv"],
            "--title",
            "<i>Filing</i>",
            "--report",
            _folder["report.html"],
        ]);

        var page = await File.ReadAllTextAsync(_folder["report.html"], TestContext.Current.CancellationToken);
        var high = run.Succeeded()
            .Rows.Single(row =>
                (row["scenario"], row["year"], row["period"], row["measure"]) == ("high", "2026", "year", "peak")
            );
        Assert.Equal(
            50,
            double.Parse(high["added_<b>mill</b>"], System.Globalization.CultureInfo.InvariantCulture),
            0.01
        );
        Assert.DoesNotContain("<b>mill", page, StringComparison.Ordinal);
        Assert.DoesNotContain("<i>Filing", page, StringComparison.Ordinal);
        Assert.All(
            [
                "<i>Filing</i>",
                "in normal weather",
                "by scenario",
                "The bridge",
                "previous",
                "duration curve",
                "2025/26",
            ],
            part => Assert.Contains(part, WebUtility.HtmlDecode(page), StringComparison.OrdinalIgnoreCase)
        );
    }

    [Theory]
    [InlineData("--by rating", "needs --ratings")]
    [InlineData("--growth 0.02", "with the % sign")]
    [InlineData("--season jun-sep", "summer=jun-sep")]
    [InlineData("--elasticity gdp=0.6", "--drivers")]
    [InlineData("--origin 2021", "annual")]
    public async Task What_cannot_be_meant_is_refused_with_what_would_work(string flags, string advice)
    {
        var run = await TownAsync(flags.Split(' '));

        Assert.NotEqual(0, run.Status);
        Assert.Contains(advice, run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_annual_report_names_its_season_and_its_base_and_points_to_the_outlook()
    {
        await File.WriteAllTextAsync(_folder["town.csv"], s_town);

        var run = await Run.LineAsync(
            "annual --timezone America/Toronto --season dec-feb --horizon 2",
            _folder["town.csv"],
            "--report",
            _folder["report.html"]
        );

        var page = await File.ReadAllTextAsync(_folder["report.html"], TestContext.Current.CancellationToken);
        Assert.Contains("'forecast outlook'", run.Succeeded().Errors, StringComparison.Ordinal);
        Assert.Contains("2025/26", page, StringComparison.Ordinal);
        Assert.Contains("of 2023/24", page, StringComparison.Ordinal);
    }

    private async Task<Run> TownAsync(params string[] flags)
    {
        await File.WriteAllTextAsync(_folder["town.csv"], s_town);
        return await Run.LineAsync($"outlook {Clock} {Short}", [_folder["town.csv"], .. flags]);
    }
}
