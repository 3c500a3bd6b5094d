using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;

namespace Forecasting.Trainer.Jobs;

/// <summary>Runs methods over series from past origins and compares them, or makes a one-off forecast.</summary>
internal sealed class BacktestJob : Job
{
    private readonly V1.BacktestPlan _request;
    private readonly ForecastTask _task;
    private readonly BacktestPlan _plan;
    private readonly List<(IMethod Method, MethodSettings Settings)> _methods;

    public BacktestJob(
        V1.BacktestPlan request,
        IReadOnlyList<LoadSeries> sent,
        IReadOnlyList<string> storedIds,
        Limits limits
    )
        : base(sent, storedIds)
    {
        (_request, _task) = (request, TaskOf(request.Task, sent));
        _plan = PlanReader.Read(request, _task, limits);
        _methods = [.. request.Methods.DefaultIfEmpty().Select(choice => Choose(_task, choice))];
        if (
            _methods.CountBy(choice => choice.Method.Name).FirstOrDefault(method => method.Value > 1).Key is
            { } repeated
        )
        {
            throw new ForecastingException(
                Codes.InvalidPlan,
                $"The method {repeated} is given twice. Compare its settings in separate runs."
            )
            {
                Field = "plan.methods",
            };
        }
    }

    public override string Description =>
        $"{(_plan.Compares ? "backtest" : "forecast")} {Catalogue.Word(_task)} {string.Join(", ", _methods.Select(choice => choice.Method.Name))} on {Subject}";

    public override async Task<IEnumerable<V1.Results>> RunAsync(JobContext context)
    {
        // Skill needs the baseline's forecasts, whether or not it was asked for.
        var baseline = _plan.Compares ? Catalogue.Baseline(_task) : null;
        var methods =
            baseline is null || _methods.Exists(choice => choice.Method == baseline)
                ? _methods
                : [.. _methods, (baseline, new(baseline))];
        var series = SeriesIds.Select((_, i) => new Lazy<LoadSeries>(() => SeriesAt(i, context))).ToList();
        var actuals = series.ConvertAll(values => new Lazy<Actuals>(() => new(values.Value, _plan)));
        var outcomes = await context.EachAsync(series.Count * methods.Count, (i, progress) =>
        {
            var (method, settings) = methods[i % methods.Count];
            return Backtest.Run(
                method,
                series[i / methods.Count].Value,
                _plan,
                context.Fit(settings, _request.Seed, progress)
            );
        });
        RequireAny([.. outcomes.Where((_, i) => i % methods.Count < _methods.Count)]);

        return await JobContext.Compute(() =>
        {
            var (pieces, scoreboard) = (new List<V1.Results>(), new Scoreboard(_task, _plan.Levels));
            foreach (var (index, runs) in outcomes.Chunk(methods.Count).Index())
            {
                var findings = new List<Finding>();
                foreach (var ((run, refusal), (method, settings)) in runs.Zip(_methods))
                {
                    findings.AddRange(run is null ? [refusal!.ToFinding()] : [.. run.Findings, .. Summary(run)]);
                    pieces.AddRange(
                        run is null
                            ? []
                            : Pieces(run, ToContract(method, settings), series[index].Value.Info, actuals[index])
                    );
                }

                pieces.AddRange(
                    findings
                        .Distinct()
                        .Select(finding => new V1.Results { Findings = { finding.ToContract(SeriesIds[index]) } })
                );
                if (_plan.Compares)
                {
                    Score(scoreboard, actuals[index], [.. runs.Select(outcome => outcome.Result)], baseline!);
                }
            }

            var (scores, remarks) = scoreboard.Compare(context.Statistics);
            return pieces
                .Concat(scores.Select(method => new V1.Results { Scores = { method.ToContract() } }))
                .Concat(remarks.Select(finding => new V1.Results { Findings = { finding.ToContract() } }));
        });
    }

    private static void AddActuals(V1.Forecast forecast, Actuals actuals)
    {
        foreach (var year in forecast.Years)
        {
            ReportContract.IfKnown(actuals.OfYear(year.Year), load => year.ActualLoad = load);
        }

        foreach (var hour in forecast.Hours)
        {
            ReportContract.IfKnown(actuals.OfHour(hour.StartTime.ToInstant()), load => hour.ActualLoad = load);
        }

        foreach (var holiday in forecast.Holidays)
        {
            ReportContract.IfKnown(actuals.OfDay(LocalDays.ParseIso(holiday.Date, "date")), load =>
                holiday.ActualLoad = load
            );
        }
    }

    /// <summary>A backtest has too many forecasts to read each one's findings, so it gives each kind once, with a count.</summary>
    private IEnumerable<Finding> Summary(MethodRun run) =>
        !_plan.Compares
            ? []
            : run
                .Forecasts.SelectMany(issue => issue.Forecast.Findings.DistinctBy(finding => finding.Code))
                .GroupBy(finding => finding.Code)
                .Select(kind =>
                    kind.First() with
                    {
                        Message =
                            $"{run.Method}{(run.Forecasts.Count > 1 ? $", at {kind.Count()} of {run.Forecasts.Count} origins" : "")}: {kind.First().Message}",
                    }
                );

    private IEnumerable<V1.Results> Pieces(
        MethodRun run,
        V1.MethodChoice method,
        SeriesInfo info,
        Lazy<Actuals> actuals
    )
    {
        yield return new()
        {
            Fits =
            {
                new V1.Fit
                {
                    SeriesId = info.Id,
                    Method = method,
                    Report = run.Report.ToContract(),
                },
            },
        };
        foreach (var (origin, forecast) in _request.OmitForecasts ? [] : run.Forecasts)
        {
            var message = forecast.ToContract(info, run.Method, origin, _plan.Levels);
            if (_plan.Compares || _plan.Origin is not null)
            {
                AddActuals(message, actuals.Value);
            }

            yield return new() { Forecasts = { message } };
        }
    }

    private void Score(Scoreboard scoreboard, Lazy<Actuals> actuals, List<MethodRun?> runs, IMethod baseline)
    {
        var asked = runs.Take(_methods.Count).OfType<MethodRun>().ToList();
        asked.ForEach(run => scoreboard.Add(actuals.Value, run));
        if (runs.Find(run => run?.Method == baseline.Name) is { } naive)
        {
            scoreboard.AddBaseline(actuals.Value, naive);
        }

        if (_request.ScoreIncumbent && asked is [var first, ..])
        {
            scoreboard.AddIncumbent(actuals.Value, first);
        }
    }
}
