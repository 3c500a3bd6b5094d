using System.CommandLine;
using Forecasting.Cli.Output;
using Forecasting.Cli.Reports;
using Forecasting.Cli.Running;
using Forecasting.V1;

namespace Forecasting.Cli.Forecasts;

/// <summary><c>forecast backtest annual</c>, <c>hourly</c> and <c>holidays</c>: forecasts from past origins, scored.</summary>
internal sealed class BacktestCommand : PlanCommand
{
    private readonly Option<string> _from;
    private readonly Option<string> _to;
    private readonly Option<string> _by;
    private readonly Option<string> _forecasts;
    private readonly Option<int?>? _holdout;
    private readonly Option<string>? _refit;
    private readonly (Option<string> Time, Option<string> Every)? _origins;

    private BacktestCommand(ForecastTask task, string summary, string example, params string[] breakdowns)
        : base(task, compares: true, summary, example)
    {
        var when = task == ForecastTask.Annual ? "YEAR" : "DATE";
        _from = Flag<string>("--from", when, "The first one forecast. Models are first fitted on what precedes it.");
        _to = Flag<string>("--to", when, "The last one forecast (default: the last with a load).");
        _by = Flag<string>("--by", "", "Break the scores down.").AcceptOnlyFromAmong(breakdowns);
        _forecasts = Flag<string>("--forecasts", "FILE", "Also write every forecast made, as CSV.");
        _holdout =
            task == ForecastTask.Annual
                ? Flag<int?>(
                    "--holdout",
                    "N",
                    "Forecast each series' last N years from one origin, instead of from every year."
                )
                : null;
        _refit =
            task != ForecastTask.Annual
                ? Flag<string>("--refit", "never|7d", "How often to fit again (default: the method's own habit).")
                : null;
        if (task == ForecastTask.Hourly)
        {
            _origins = (
                Flag<string>("--origin-time", "00:00", "The local time of the first origin."),
                Flag<string>("--every", "1d|1h", "The time between origins (default 1d).")
            );
        }

        Input.AddTo(this, withIncumbent: true);
    }

    public static Command All() =>
        Group(
            "backtest",
            "Score methods on the past, using at each origin only what was known then.",
            "backtest annual peaks.csv --holdout 5 --method auto --method arima",
            new BacktestCommand(
                ForecastTask.Annual,
                "Score annual forecasts.",
                "backtest annual peaks.csv --holdout 5 --method auto --method arima",
                "horizon",
                "lead",
                "series"
            ),
            new BacktestCommand(
                ForecastTask.Hourly,
                "Score hourly forecasts.",
                "backtest hourly load.csv --timezone America/Toronto --holidays CA-ON --from 2024-01-01",
                "lead",
                "hour",
                "month",
                "day-type",
                "series"
            ),
            new BacktestCommand(
                ForecastTask.Holidays,
                "Score holiday forecasts, each from the midnight before.",
                "backtest holidays load.csv --timezone America/Toronto --holidays CA-ON",
                "holiday",
                "series"
            )
        );

    protected override void Complete(Invocation invocation, BacktestPlan plan, NodaTime.DateTimeZone zone)
    {
        WholeFiles.Check(_forecasts.Name, invocation.Value(_forecasts));
        (plan.First, plan.Last) = (invocation.Value(_from) ?? "", invocation.Value(_to) ?? "");
        plan.OmitForecasts = invocation.Value(_forecasts) is null;
        if (_holdout is not null && invocation.Value(_holdout) is { } years)
        {
            plan.HoldoutYears = plan is { First: "", Last: "" }
                ? years
                : throw Invocation.Misuse("--holdout chooses the years by itself. Leave out --from and --to.");
            return;
        }

        plan.Rolling = new();
        if (_refit is not null && invocation.Value(_refit) is { } refit)
        {
            plan.Rolling.RefitDays =
                refit == "never" ? 0 : TimeFlags.Counted(_refit.Name, refit, "d", "7d, or never").Count;
        }

        if (_origins is var (time, every))
        {
            var clock = invocation.Value(time) ?? "00:00";
            plan.Rolling.OriginHour =
                clock.Split(':') is ([_] or [_, "00"]) and [var digits, ..] && int.TryParse(digits, out var hour)
                    ? hour
                    : throw Invocation.Misuse($"{time.Name} {clock} is not a whole hour. Write it as 10:00.");
            var (count, unit) = TimeFlags.Counted(every.Name, invocation.Value(every) ?? "1d", "hd", "1h or 1d");
            plan.Rolling.MergeFrom(
                unit == 'h' ? new RollingOrigins { EveryHours = count } : new RollingOrigins { EveryDays = count }
            );
        }
    }

    protected override Answer Present(Invocation invocation, PlanRun run)
    {
        var (results, by) = (run.Results, invocation.Value(_by));
        var table = by is null
            ? ScoreTables.Overall(results.Scores, ForecastTask)
            : ScoreTables.Grouped(results.Scores, by);
        var forecasts = new ForecastTables(results.Forecasts, run.Plan.QuantileLevels, zone =>
            Clock.For(invocation, zone)
        );
        return new(table, results)
        {
            Findings = [.. results.Findings, .. FitSummary.Findings(results)],
            Drawn = by is not null
                ? [ScoreTables.Compared(results.Scores, by)]
                :
                [
                    .. ScoreTables.Compared(results.Scores, ForecastTask),
                    .. ForecastTask == ForecastTask.Annual
                        ? [ScoreTables.MapeByLead(results.Scores)]
                        : Array.Empty<Table>(),
                ],
            Files = invocation.Value(_forecasts) is { } path
                ? [(path, forecasts.WithActuals(ForecastTask).WriteCsv)]
                : [],
        };
    }

    protected override Report Describe(Invocation invocation, PlanRun run) => BacktestReport.Of(run);
}
