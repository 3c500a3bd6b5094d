using System.CommandLine;
using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.V1;

namespace Forecasting.Cli.Planning;

/// <summary><c>forecast backtest outlook</c>: the outlook from each past 1 January, scored.</summary>
internal sealed class OutlookBacktestCommand : OutlookCommandBase
{
    /// <summary>Lockdowns moved the load of these years in a way that no outlook could have known.</summary>
    private const string PandemicYears = "2020,2021";

    private readonly Option<int?> _from;
    private readonly Option<string> _skipped;

    public OutlookBacktestCommand()
        : base(
            isBacktest: true,
            "Score outlooks from each 1 January that has three years of history.",
            "backtest outlook load.csv --timezone America/Toronto --holidays CA-ON"
        )
    {
        _from = Flag<int?>("--from", "YEAR", "The earliest origin.");
        _skipped = Flag<string>("--skip-years", "YEARS|none", $"Years that are not scored (default {PandemicYears}).");
        Input.AddTo(this, withYears: false);
    }

    protected override void Complete(Invocation invocation, OutlookPlan plan)
    {
        var skipped = invocation.Value(_skipped) ?? PandemicYears;
        plan.OriginYear = invocation.Value(_from) ?? 0;
        plan.Backtest = new() { SkippedYears = { skipped == "none" ? [] : skipped.Split(',').Select(Year) } };

        int Year(string text) =>
            int.TryParse(text, out var year)
                ? year
                : throw Invocation.Misuse(
                    $"--skip-years {skipped} is not a list of years. Write it as 2020,2021 or none."
                );
    }

    protected override Answer Present(Invocation invocation, OutlookRun run)
    {
        string[] columns = ["series", "lead", "measure", "count", "mape", "bias", "pinball", "coverage", "passed_90"];
        var table = Table.Of(columns, run.Results.OutlookScores, scores =>
            [
                scores.SeriesId,
                scores.Lead,
                scores.Measure,
                scores.Years,
                Table.Optional(scores.HasMapePercent, scores.MapePercent),
                Table.Optional(scores.HasBiasPercent, scores.BiasPercent),
                Table.Optional(scores.HasPinballPercent, scores.PinballPercent),
                Table.Optional(scores.HasCoveragePercent, scores.CoveragePercent),
                Table.Optional(scores.HasPassed90Percent, scores.Passed90Percent),
            ]
        );
        return new(table, run.Results)
        {
            Findings = run.Findings,
            Drawn = ForecastTables.Readable(table.Titled("Scores, in %")),
        };
    }
}
