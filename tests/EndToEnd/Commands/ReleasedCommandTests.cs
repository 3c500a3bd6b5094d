using System.CommandLine;
using Forecasting.Cli;
using Forecasting.Cli.LoadTesting;
using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Commands;

/// <summary>A script written for version 0.1.0 keeps working. Commands, flags and later columns may be added.</summary>
public sealed class ReleasedCommandTests
{
    private const string Years = "examples/kuwait-annual-peak.csv";
    private const string Hours = "examples/synthetic-hourly.csv --timezone America/Toronto --holidays CA-ON";
    private const string Bands = "forecast,p10,p50,p90";
    private const string Scores = "count,mape,mae,rmse,bias,pinball,coverage,ia,mase";
    private const string Versions = "series,version,task,method,serving,held_out_mape,trained_until,created,creator";
    private const string Operations = "operation,state,progress,description,created,ended,creator,error";
    private const string Schedules = "series,method,every_days,drift_ratio,last_run";
    private const string HourlyBacktest = $"backtest hourly {Hours} --method seasonal-naive --from 2025-06-27";

    [Fact]
    public void Every_released_command_keeps_its_flags_and_the_order_of_its_operands()
    {
        var sections = Release.Text("commands.txt").Split('[', StringSplitOptions.RemoveEmptyEntries);

        Assert.All(sections, section =>
        {
            var parts = section.Split(']');
            var command = Find(Release.WordsOf(parts[0]).Skip(1));
            var released = Release.WordsOf(parts[1]).ToLookup(word => word.StartsWith('<'));
            var operands = command.Arguments.Select(operand => $"<{operand.Name}>");
            var flags = command.Options.SelectMany(flag => flag.Aliases.Append(flag.Name));

            Assert.Equal(released[true], operands.Take(released[true].Count()));
            Assert.Empty(released[false].Except(flags));
        });
    }

    [Theory]
    [InlineData($"annual {Years} --method drift", $"series,year,{Bands}")]
    [InlineData($"hourly {Hours} --method seasonal-naive", $"series,timestamp,{Bands},peak_probability")]
    [InlineData($"hourly {Hours} --method seasonal-naive --by day", $"series,date,peak_time,{Bands}")]
    [InlineData(
        $"hourly {Hours} --explain",
        $"series,timestamp,{Bands},peak_probability,level,calendar,weather,recent_errors"
    )]
    [InlineData($"holidays {Hours} --method last-year", $"series,date,holiday,{Bands}")]
    [InlineData($"backtest annual {Years} --method drift", $"method,{Scores},skill,dm_p")]
    [InlineData($"backtest annual {Years} --method drift --by horizon", $"method,{Scores},horizon")]
    [InlineData(HourlyBacktest, $"method,{Scores},skill,dm_p,peak_mape,peak_hours")]
    [InlineData($"{HourlyBacktest} --by day-type", $"method,{Scores},day_type")]
    [InlineData($"clean {Years}", "series,year,load")]
    [InlineData($"clean {Hours}", "series,timestamp,load,temperature")]
    [InlineData($"diagnose {Years}", "series,section,name,value,p_value,note")]
    [InlineData("methods", "task,method,setting,default,description")]
    public async Task A_result_keeps_its_released_columns(string line, string columns) =>
        AssertColumns(columns, (await Run.LineAsync(line)).Succeeded().Output);

    [Theory]
    [InlineData($"backtest annual {Years} --method drift", $"method,series,origin,year,actual,{Bands}")]
    [InlineData(HourlyBacktest, $"method,series,origin,timestamp,actual,{Bands}")]
    [InlineData(
        $"backtest holidays {Hours} --method last-year --from 2025-05-01",
        $"method,series,origin,date,actual,{Bands},holiday"
    )]
    public async Task A_backtests_forecasts_keep_their_released_columns(string line, string columns)
    {
        using var folder = new ScratchFolder();

        (await Run.LineAsync(line, "--forecasts", folder["all.csv"])).Succeeded();

        AssertColumns(columns, await File.ReadAllTextAsync(folder["all.csv"]));
    }

    [Fact]
    public async Task A_servers_results_keep_their_released_columns()
    {
        using var folder = new ScratchFolder();
        var settings = new Dictionary<string, string?> { ["Store:Directory"] = folder["data"] };
        using var server = await ServerProcess.ServeAsync(settings);
        (string Line, string Columns)[] results =
        [
            ($"series upload {Hours} --series north", "series,stored,unchanged,refused"),
            ("train --series north --method seasonal-naive --promote", Versions),
            ("series list", "series,resolution,timezone,unit,holidays,load_end,forecasts_issued"),
            ("series status north", $"series,data_age_hours,lead,{Scores}"),
            ("series read north", "series,timestamp,load,temperature"),
            ("series forecast north", $"series,timestamp,{Bands},peak_probability"),
            ("watch north --count 1", $"series,timestamp,{Bands},origin,sequence,model_version,cause,resume_token"),
            ("models list", Versions),
            ("models history north", "time,task,action,version,previous_version,by"),
            ($"models export north 1 {folder["north.model"]}", "series,version,file"),
            ("operations list", Operations),
            ("schedules set north --every 7d", Schedules),
            ("schedules delete north", "deleted"),
            ("series delete north", "deleted"),
        ];

        foreach (var (line, columns) in results)
        {
            var run = await Run.LineAsync(line, "--server", server.GrpcAddress.OriginalString);
            AssertColumns(columns, run.Succeeded().Output);
        }
    }

    private static void AssertColumns(string released, string csv)
    {
        var expected = released.Split(',');
        var header = csv.Split('\n')[0].Split(',');
        Assert.Equal(expected, header.Take(expected.Length));
    }

    private static Command Find(IEnumerable<string> path) =>
        path.Aggregate((Command)CommandLine.Root(), (group, word) =>
            Assert.Single(group.Subcommands, command => command.Name == word || command.Aliases.Contains(word))
        );
}
