using System.CommandLine;
using Forecasting.Cli.Input;
using Forecasting.Cli.Output;
using Forecasting.Cli.Reports;
using Forecasting.Cli.Running;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Cli.Forecasts;

/// <summary>What a plan's run gave.</summary>
/// <param name="Read">The series as they were read.</param>
/// <param name="Plan">What was asked.</param>
/// <param name="Results">The response, with the reader's findings first.</param>
/// <param name="Operation">The operation, with its calls.</param>
internal sealed record PlanRun(ReadResult Read, BacktestPlan Plan, Results Results, Operation Operation);

/// <summary>A command that reads files and has Trainer forecast from them: once, or as a backtest.</summary>
internal abstract class PlanCommand : CliCommand
{
    private readonly MethodOptions _methods;
    private readonly ServerOptions _server;
    private readonly OutputOptions _output;
    private readonly ReportOption _report;
    private readonly Option<string> _quantiles;
    private readonly Option<string>? _horizon;
    private readonly Option<bool>? _dayAhead;
    private readonly Option<string>? _dataDelay;

    protected PlanCommand(ForecastTask task, bool compares, string summary, string example)
        : base(Words.Of(task), summary, example)
    {
        ForecastTask = task;
        _methods = new(this, compares, usesWeather: task != ForecastTask.Annual);
        _quantiles = Flag<string>(
            "--quantiles",
            "0.1,0.5,0.9",
            "The quantiles to give, as columns named p10, p2.5 and so on."
        );
        _horizon = task switch
        {
            ForecastTask.Annual => Flag<string>("--horizon", "YEARS", "The years to forecast (default 10)."),
            ForecastTask.Hourly => Flag<string>(
                "--horizon",
                "36h|2d",
                "So many hours, or to the end of so many local days (default 1d)."
            ),
            _ => null,
        };
        _dayAhead =
            task == ForecastTask.Hourly
                ? Flag<bool>("--day-ahead", "", "Only the local day after the origin's.")
                : null;
        _dataDelay =
            task != ForecastTask.Annual
                ? Flag<string>("--data-delay", "2h", "How late readings arrive (default: not at all).")
                : null;
        (_output, _report, Clock, _server) = (new(this), new(this), new(this), new(this));
    }

    protected ForecastTask ForecastTask { get; }

    /// <summary>A command adds these after its own flags, which the help then lists first.</summary>
    protected InputOptions Input { get; } = new();

    protected OutputClock Clock { get; }

    /// <summary>The resolution at which files are read for a task.</summary>
    public static Resolution ResolutionOf(ForecastTask task) =>
        task switch
        {
            ForecastTask.Annual => Resolution.Year,
            ForecastTask.Hourly => Resolution.Hour,
            ForecastTask.Holidays => Resolution.Day,
            _ => Resolution.Unspecified,
        };

    public sealed override async Task<int> RunAsync(Invocation invocation)
    {
        _output.Check(invocation);
        _report.Check(invocation);
        Clock.For(invocation, "");
        var plan = SharedPlan(invocation);
        await using var connection = await _server.ConnectAsync(invocation);
        var client = connection.Client;
        plan.Methods.AddRange(await _methods.ChooseAsync(invocation, client, ForecastTask));
        var read = await Input.ReadAsync(
            invocation.Parsed,
            client,
            ResolutionOf(ForecastTask),
            screenLoad: ForecastTask == ForecastTask.Annual,
            invocation.Cancellation
        );
        _methods.Describe(invocation, read.Parts.Select(part => part.Series));
        Complete(invocation, plan, Zones.Parse(read.Parts.FirstOrDefault()?.Series.TimeZone ?? ""));

        // A report shows explanations and a backtest's forecasts, whether or not the result does.
        var sent = _report.IsWanted(invocation)
            ? new(plan) { OmitForecasts = false, Explain = ForecastTask == ForecastTask.Hourly && plan.Rolling is null }
            : plan;
        Results results;
        var progress = new ProgressBar(invocation.Terminal);
        try
        {
            using (progress)
            {
                results = await client.BacktestAsync(
                    new() { Plan = sent, Data = { read.Parts } },
                    progress,
                    invocation.Cancellation
                );
            }
        }
        catch (Grpc.Core.RpcException)
        {
            // What the reader assumed or left out is often why nothing could be forecast.
            OutputOptions.Report(
                invocation.Terminal,
                read.Findings.Where(finding => finding.Severity > V1.Severity.Info)
            );
            throw;
        }

        V1.Finding[] all = [.. read.Findings, .. results.Findings];
        results.Findings.Clear();
        results.Findings.AddRange(all);
        var run = new PlanRun(read, plan, results, progress.Latest);
        var answer = Present(invocation, sent.Equals(plan) ? run : run with { Results = AsAsked(results, plan) });
        return _output.Write(invocation, _report.AddTo(answer, invocation, read, () => Describe(invocation, run)));
    }

    /// <summary>Adds the command's own flags to the plan, now that the series' zone is known.</summary>
    protected abstract void Complete(Invocation invocation, BacktestPlan plan, NodaTime.DateTimeZone zone);

    protected abstract Answer Present(Invocation invocation, PlanRun run);

    protected abstract Report Describe(Invocation invocation, PlanRun run);

    /// <summary>The results without what only the report asked for.</summary>
    private static Results AsAsked(Results results, BacktestPlan plan)
    {
        var asked = new Results
        {
            Fits = { results.Fits },
            Scores = { results.Scores },
            Findings = { results.Findings },
        };
        foreach (var forecast in plan.OmitForecasts ? [] : results.Forecasts.Select(forecast => forecast.Clone()))
        {
            forecast.Hours.ToList().ForEach(hour => hour.Explanation = null);
            forecast
                .Findings.Where(finding => finding.Code == Codes.NoExplanation)
                .ToList()
                .ForEach(finding => forecast.Findings.Remove(finding));
            asked.Forecasts.Add(forecast);
        }

        return asked;
    }

    private BacktestPlan SharedPlan(Invocation invocation)
    {
        var plan = new BacktestPlan
        {
            Task = ForecastTask,
            Seed = _methods.Seed(invocation),
            SkipScreening = !Input.Screens(invocation.Parsed),
            ScoreIncumbent = Input.HasIncumbent(invocation.Parsed),
        };
        plan.QuantileLevels.AddRange(ForecastFlags.Levels(invocation.Value(_quantiles)));
        if (_dataDelay is not null && invocation.Value(_dataDelay) is { } delay)
        {
            plan.DataDelay = Google.Protobuf.WellKnownTypes.Duration.FromTimeSpan(
                TimeFlags.Length(_dataDelay.Name, delay)
            );
        }

        var (horizon, dayAhead) = (
            _horizon is null ? null : invocation.Value(_horizon),
            _dayAhead is not null && invocation.Value(_dayAhead)
        );
        if (dayAhead)
        {
            plan.Horizon = horizon is null
                ? new() { DayAhead = true }
                : throw Invocation.Misuse("--day-ahead is a horizon of its own. Leave out --horizon.");
        }
        else if (ForecastTask == ForecastTask.Annual)
        {
            plan.HorizonYears = ForecastFlags.Years(horizon);
        }
        else
        {
            plan.Horizon = ForecastFlags.Hours(horizon);
        }

        return plan;
    }
}
