using System.CommandLine;
using Forecasting.Cli.Output;
using Forecasting.Cli.Planning;
using Forecasting.Cli.Reports;
using Forecasting.Cli.Running;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Cli.Forecasts;

/// <summary><c>forecast annual</c>, <c>hourly</c> and <c>holidays</c>: one forecast from one origin.</summary>
internal sealed class ForecastCommand : PlanCommand
{
    private readonly Option<string> _origin;
    private readonly Option<string>? _by;
    private readonly Option<bool>? _explain;
    private readonly Option<string>? _from;
    private readonly Option<string>? _to;

    private ForecastCommand(ForecastTask task, string summary, string example)
        : base(task, compares: false, summary, example)
    {
        _origin =
            task == ForecastTask.Annual
                ? Flag<string>(
                    "--origin",
                    "YEAR",
                    "The first year to forecast, hiding the load from then on (default: the one after the last)."
                )
                : Flag<string>(
                    "--origin",
                    "TIME|now",
                    "Forecast from here, hiding later load (default: the end of the last reading)."
                );
        if (task == ForecastTask.Hourly)
        {
            _by = Flag<string>("--by", "", "A row for each hour (the default), or for each day's peak.")
                .AcceptOnlyFromAmong("hour", "day");
            _explain = Flag<bool>("--explain", "", "Split each hour into level, calendar, weather and recent errors.");
        }

        if (task == ForecastTask.Annual)
        {
            _by = Flag<string>("--by", "", "A row for each year (the default), or for each rating.")
                .AcceptOnlyFromAmong("year", "rating");
        }

        if (task == ForecastTask.Holidays)
        {
            _from = Flag<string>("--from", "DATE", "The first day (default: the origin's).");
            _to = Flag<string>("--to", "DATE", "The last day (default: 14 days on, or else the next holiday).");
        }

        Input.AddTo(this);
    }

    public static IEnumerable<Command> All() =>
        [
            new ForecastCommand(
                ForecastTask.Annual,
                "Forecast the peaks of the coming years.",
                "annual peaks.csv --horizon 10"
            ),
            new ForecastCommand(
                ForecastTask.Hourly,
                "Forecast the coming hours.",
                "hourly load.csv --timezone America/Toronto --holidays CA-ON"
            ),
            new ForecastCommand(
                ForecastTask.Holidays,
                "Forecast the peaks of the coming holidays.",
                "holidays load.csv --timezone America/Toronto --holidays CA-ON"
            ),
        ];

    protected override void Complete(Invocation invocation, BacktestPlan plan, NodaTime.DateTimeZone zone)
    {
        if (invocation.Text(_by) == "rating")
        {
            Assumptions?.RequireRatings(invocation);
        }

        plan.Explain = invocation.IsOn(_explain);
        plan.First = invocation.Text(_from) ?? "";
        plan.Last = invocation.Text(_to) ?? "";
        if (invocation.Value(_origin) is { } origin)
        {
            var clock = ForecastTask == ForecastTask.Annual ? NodaTime.DateTimeZone.Utc : zone;
            plan.OriginTime = TimeFlags.Time(_origin.Name, origin, clock);
        }
    }

    protected override Answer Present(Invocation invocation, PlanRun run)
    {
        var results = run.Results;
        var tables = TablesOf(results.Forecasts, invocation, run);
        var byDay = invocation.Text(_by) == "day";
        var values = byDay ? tables.Days() : tables.Values(ForecastTask);

        var table = invocation.Text(_by) == "rating" ? AssumptionTables.Ratings(results) : values;
        return new(table, results)
        {
            Findings =
            [
                .. results.Findings,
                .. FitSummary.Findings(results),
                .. results.Forecasts.SelectMany(forecast =>
                    forecast
                        .Findings.Select(finding => byDay ? WarnOfPartialDay(finding) : finding)
                        .Select(finding => new V1.Finding(finding) { SeriesId = forecast.SeriesId })
                ),
            ],
            Drawn =
            [
                .. TerminalChart.Of(run),
                .. ForecastTables.Readable(values),
                .. results.Ratings.Count > 0
                    ? [AssumptionTables.ReadableRatings(results, "p50", "p90")]
                    : Array.Empty<Table>(),
                .. FitSummary.Of(results),
                .. FitSummary.Calls(run.Operation),
            ],
        };
    }

    protected override Report Describe(Invocation invocation, PlanRun run) =>
        ForecastTask == ForecastTask.Annual
            ? AnnualReport.Of(run, forecasts => TablesOf(forecasts, invocation, run))
            : ForecastReport.Of(run, forecast => TablesOf([forecast], invocation, run));

    /// <summary>A part of a day is worth a warning where its peak is a row of the result.</summary>
    private static V1.Finding WarnOfPartialDay(V1.Finding finding) =>
        finding.Code == Codes.PartialDay ? new(finding) { Severity = V1.Severity.Warning } : finding;
}
