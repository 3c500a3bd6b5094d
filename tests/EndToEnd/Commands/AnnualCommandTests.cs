using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Commands;

public sealed class AnnualCommandTests : IDisposable
{
    private static readonly string s_tehran = Repository.File("examples/tehran-annual-peak.csv");

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Arima_gives_the_papers_forecasts()
    {
        var run = await Run.LineAsync(
            "annual examples/tehran-annual-peak.csv --method arima"
                + " --set order=1,2,0 --set arima.fit=css --quantiles 0.025,0.9"
        );

        run.Succeeded();

        // Amjadian et al., Table 3.
        Assert.StartsWith(
            "series,year,forecast,p2.5,p90,scenario\npeak_mw,2020,",
            run.Output,
            StringComparison.Ordinal
        );
        Assert.Equal(10_950.18, run.Numbers("forecast")[1], 0.01);
        Assert.Equal(13_616.25, run.Numbers("forecast")[9], 0.01);
    }

    [Fact]
    public async Task A_constant_series_stays_constant_and_a_short_one_does_not_stop_the_others()
    {
        await File.WriteAllLinesAsync(
            _folder["mixed.csv"],
            [
                "series,year,load",
                .. Enumerable.Range(2000, 20).Select(year => $"flat,{year},70"),
                "new,2018,5",
                "new,2019,6",
            ]
        );

        var run = await Run.OfAsync("annual", _folder["mixed.csv"], "--method", "arima-ga-svr");

        Assert.Equal(4, run.Status);
        Assert.Equal(Enumerable.Repeat(70.0, 10), run.Numbers("forecast"));
        Assert.Contains("[CONSTANT_SERIES]", run.Errors, StringComparison.Ordinal);
        Assert.Matches(@"error: new: .*at least \d+ years", run.Errors);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("year,load\n2001,5\n2002,six\n2003,7\n2004,8\n2005,9\n", "row 3")]
    [InlineData("year,load\n2001,5\n2002,6\n2002,7\n2003,8\n", "row 4")]
    public async Task A_bad_file_gets_an_error_that_names_the_row_and_leaves_no_output(string text, string words)
    {
        await File.WriteAllTextAsync(_folder["bad.csv"], text);

        var run = await Run.OfAsync("annual", _folder["bad.csv"], "--output", _folder["out.csv"]);

        Assert.Equal(2, run.Status);
        Assert.Contains(words, run.Errors, StringComparison.OrdinalIgnoreCase);
        Assert.Equal([_folder["bad.csv"]], Directory.GetFiles(_folder.Path));
    }

    [Theory]
    [InlineData("anual FILE", "Did you mean 'annual'?")]
    [InlineData("annual FILE --horizen 3", "Did you mean '--horizon'?")]
    [InlineData("annual FILE --method arma", "Did you mean 'arima'?")]
    [InlineData("annual FILE --method arima --set ordr=1,1,0", "Did you mean 'order'?")]
    [InlineData("annual FILE -horizon 3", "Did you mean '--horizon'?")]
    [InlineData("annual FILE --format jsn", "Did you mean 'json'?")]
    [InlineData("backtest annual FILE --holdout 5y", "--holdout 5y is not a whole number")]
    [InlineData("annual FILE --horizon 51", "the limit is 50")]
    [InlineData("annual FILE --quantiles 10,90", "Write p90 as 0.9")]
    [InlineData("hourly FILE --horizon 15d", "hour")]
    [InlineData("backtest annual FILE --from 1900", "runs from 1996 to 2019")]
    [InlineData("backtest", "annual, hourly, holidays")]
    public async Task A_mistake_exits_with_2_and_says_what_would_work(string line, string words)
    {
        var run = await Run.OfAsync([.. line.Split(' ').Select(word => word == "FILE" ? s_tehran : word)]);

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Help_is_a_command_too_and_lists_a_commands_own_flags_before_those_of_the_file() =>
        Assert.Matches(
            "(?s)--holdout <N>.*--timezone",
            (await Run.OfAsync("help", "backtest", "annual")).Succeeded().Output
        );

    [Fact]
    public async Task A_backtest_says_which_methods_a_finding_is_about_and_that_it_pools_series()
    {
        await File.WriteAllLinesAsync(
            _folder["two.csv"],
            [
                "series,year,load",
                .. Enumerable
                    .Range(2000, 8)
                    .SelectMany(year => new[] { $"flat,{year},70", $"young,{year},{year - 1900}" }),
            ]
        );

        var run = await Run.LineAsync("backtest annual --holdout 2 --method auto --method naive", _folder["two.csv"]);

        run.Succeeded();

        Assert.Contains(
            "young: auto: The trend and its intervals rest on 6 years",
            run.Errors,
            StringComparison.Ordinal
        );
        Assert.Contains("flat: Every known year is 70", run.Errors, StringComparison.Ordinal);
        Assert.Contains("[SERIES_POOLED]", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Fail_on_exits_with_3_and_keeps_the_earlier_output_unless_the_finding_is_allowed()
    {
        await File.WriteAllLinesAsync(
            _folder["flat.csv"],
            ["year,load", .. Enumerable.Range(2000, 20).Select(year => $"{year},70")]
        );
        await File.WriteAllTextAsync(_folder["out.csv"], "yesterday");

        var run = await Run.OfAsync(
            "annual",
            _folder["flat.csv"],
            "--fail-on",
            "warning",
            "--output",
            _folder["out.csv"]
        );

        Assert.Equal((3, "yesterday"), (run.Status, await File.ReadAllTextAsync(_folder["out.csv"])));
        Assert.Equal(
            70,
            (await Run.OfAsync("annual", _folder["flat.csv"], "--fail-on", "warning", "--allow", "GAP,CONSTANT_SERIES"))
                .Succeeded()
                .Numbers("forecast")
                .First()
        );
    }

    [Fact]
    public async Task A_backtest_scores_methods_and_the_incumbent_as_arithmetic_by_hand_does()
    {
        // Load rises by 10 a year to 200 in 2020, and the planner's own forecast is always 4 too high.
        await File.WriteAllLinesAsync(
            _folder["line.csv"],
            ["year,load,plan", .. Enumerable.Range(0, 11).Select(i => $"{2010 + i},{100 + (10 * i)},{104 + (10 * i)}")]
        );

        var run = await Run.LineAsync(
            "backtest annual --incumbent plan --from 2019 --method naive --method drift",
            _folder["line.csv"],
            "--forecasts",
            _folder["all.csv"]
        );

        run.Succeeded();

        Assert.Equal(["naive", "drift", "incumbent"], run.Rows.Select(row => row["method"]));
        Assert.Equal([3, 3, 3], run.Numbers("count"));
        Assert.Equal([13.333, 0, -4], run.Numbers("bias").Select(bias => Math.Round(bias, 3)));
        Assert.Equal([1.333, 0, 0.4], run.Numbers("mase").Select(mase => Math.Round(mase, 3)));
        Assert.Equal([0, 100, 70], run.Numbers("skill").Select(skill => Math.Round(skill, 3)));
        Assert.StartsWith(
            "method,series,origin,year,actual,forecast,p10,p50,p90\nnaive,load,2018,2019,190,180,",
            await File.ReadAllTextAsync(_folder["all.csv"]),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task The_hybrid_forecasts_every_real_series()
    {
        var run = await Run.LineAsync(
            "annual --method arima-ga-svr --set generations=5",
            Repository.Data("annual.csv")
        );

        run.Succeeded();

        Assert.Equal(41 * 10, run.Numbers("forecast").Count(double.IsFinite));
    }
}
