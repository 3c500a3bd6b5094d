using System.Text;
using Forecasting.Client;
using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Security;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using Google.Protobuf;
using Grpc.Core;
using IMethod = Forecasting.Models.Methods.IMethod;

namespace Forecasting.Trainer.Jobs;

/// <summary>Fits a model to each series and, once all are fitted, publishes them to Serving.</summary>
internal sealed class TrainingJob : Job
{
    private readonly V1.TrainingPlan _plan;
    private readonly IMethod _method;
    private readonly MethodSettings _settings;

    public TrainingJob(V1.TrainingPlan plan, IReadOnlyList<LoadSeries> sent, IReadOnlyList<string> storedIds)
        : base(sent, storedIds)
    {
        _plan = plan;
        (_method, _settings) = Choose(TaskOf(plan.Task, sent), plan.Method);
        if (
            !Enum.IsDefined(plan.Promotion)
            || (plan.Promotion == V1.Promotion.IfBetter && _method.Task != ForecastTask.Hourly)
        )
        {
            throw new ForecastingException(
                Codes.InvalidPlan,
                "Only hourly models can be promoted if better. Promote this one always, or leave it a candidate."
            )
            {
                Field = "plan.promotion",
            };
        }
    }

    public override string Description => $"train {Catalogue.Word(_method.Task)} {_method.Name} on {Subject}";

    public override Scope Scope => _plan.Promotion == V1.Promotion.Unspecified ? Scope.Write : Scope.Admin;

    public override async Task<IEnumerable<V1.Results>> RunAsync(JobContext context)
    {
        var outcomes = await context.EachAsync(SeriesIds.Count, (i, progress) =>
            Train(SeriesAt(i, context), context, context.Fit(_settings, _plan.Seed, progress))
        );
        RequireAny(outcomes);
        if (!await context.BeginPublishing())
        {
            throw new OperationCanceledException();
        }

        var pieces = new List<V1.Results>();
        var headers = new Metadata { { Caller.OnBehalfOfHeader, Encoding.UTF8.GetBytes(context.Operation.Creator) } };
        foreach (var (index, (trained, refusal)) in outcomes.Index())
        {
            var piece = new V1.Results
            {
                Findings =
                {
                    (trained?.Verdict ?? refusal?.ToFinding()) is { } finding
                        ? [finding.ToContract(SeriesIds[index])]
                        : [],
                },
            };
            if (trained?.Request is { } request)
            {
                // The same id on every attempt, so that a repeat publishes nothing twice.
                (request.RequestId, request.OperationId) = ($"{context.Operation.Id}/{index}", context.Operation.Id);

                // A stored series that was deleted meanwhile must not be created again.
                request.Series = IsStored(index) ? new() { Id = SeriesIds[index] } : request.Series;
                piece.Fits.Add(
                    new V1.Fit
                    {
                        SeriesId = SeriesIds[index],
                        Method = request.Model.Method,
                        Report = request.Model.Report,
                    }
                );
                try
                {
                    piece.Published.Add(
                        (
                            await context.Peers.Serving.PublishModelAsync(
                                request,
                                headers,
                                cancellationToken: context.Cancellation
                            )
                        ).Version
                    );
                    if (request.Promote && !piece.Published[0].Serving)
                    {
                        piece.Findings.Add(
                            Finding
                                .Warning(
                                    Codes.PromotionOvertaken,
                                    "Another version was promoted meanwhile, so the new model stays a candidate."
                                )
                                .ToContract(SeriesIds[index])
                        );
                    }
                }
                catch (ForecastingRpcException refused)
                    when (SeriesIds.Count > 1
                        && refused.StatusCode
                            is StatusCode.InvalidArgument
                                or StatusCode.FailedPrecondition
                                or StatusCode.NotFound
                    )
                {
                    piece.Findings.Add(
                        new Finding(refused.Reason, Severity.Error, refused.Message).ToContract(SeriesIds[index])
                    );
                }
            }

            pieces.Add(piece);
        }

        return pieces;
    }

    private static (CalibratedModel Model, int Version)? Serving(string seriesId, JobContext context)
    {
        try
        {
            var serving = Task.Run(() =>
                    context.Peers.Serving.ExportModelAsync(new() { SeriesId = seriesId }, context.Call).ResponseAsync
                )
                .GetAwaiter()
                .GetResult();
            var method = Catalogue.Find((ForecastTask)serving.Model.Task, serving.Model.Method.Name);
            return
                ModelFactory.Load(method, serving.Model.FormatVersion, serving.Model.Payload.Span)
                    is CalibratedModel model
                ? (model, serving.Version)
                : null;
        }
        catch (RpcException none) when (none.StatusCode == StatusCode.NotFound)
        {
            return null;
        }
    }

    private Trained Train(LoadSeries series, JobContext context, FitContext fit)
    {
        if (_plan.Promotion != V1.Promotion.IfBetter || series is not HourlySeries hours)
        {
            return new(Fit(series, fit).Request, null);
        }

        var serving = Serving(series.Info.Id, context);
        var start = serving is null ? null : Duel.Start(hours, serving.Value.Model);
        var (request, challenger) = Fit(start is { } cut ? series.KnownAt(cut) : series, fit);
        request.ReplacesVersion = serving?.Version ?? 0;
        if (serving is not var (champion, version))
        {
            return new(request, null);
        }

        if (
            start is null
            || Duel.Score(champion, hours, start.Value) is not { } theirs
            || Duel.Score((CalibratedModel)challenger, hours, start.Value) is not { } ours
        )
        {
            request.Promote = false;
            return new(
                request,
                Finding.Warning(
                    Codes.ChallengeUndecided,
                    $"Version {version} was fitted on all but the last day or two, so there is nothing to compare on. The new model stays a candidate."
                )
            );
        }

        request.Promote = ours.Mae < theirs.Mae;
        var scores =
            $"Over {ours.Count} hours that neither was fitted on, the new model's MAE is {ours.Mae:G4} and version {version}'s is {theirs.Mae:G4}";
        return new(
            request,
            request.Promote
                ? Finding.Info(Codes.ChallengeWon, $"{scores}, so it takes over.")
                : Finding.Info(Codes.ChallengeLost, $"{scores}, so it stays a candidate.")
        );
    }

    private (V1.PublishModelRequest Request, IModel Model) Fit(LoadSeries series, FitContext context)
    {
        var (model, report) = ModelFactory.Fit(_method, series, !_plan.SkipScreening, context);
        var envelope = new V1.Model
        {
            Task = (V1.ForecastTask)_method.Task,
            Method = ToContract(_method, _settings),
            FormatVersion = _method.FormatVersion,
            Unit = series.Info.Unit,
            Seed = _plan.Seed,
            TrainingDataSha256 = ModelContract.HashOf(series),
            TrainedUntilTime = series is AnnualSeries ? null : series.EndOfLoad().ToContract(),
            SoftwareVersion = ModelContract.SoftwareVersion,
            Report = report.ToContract(),
            Payload = UnsafeByteOperations.UnsafeWrap(model.Save()),
        };
        var description = series.Info.ToContract(SeriesInfoContract.ResolutionOf(series));
        return (
            new()
            {
                Series = description,
                Model = envelope.Sealed(),
                Promote = _plan.Promotion != V1.Promotion.Unspecified,
            },
            model
        );
    }

    private sealed record Trained(V1.PublishModelRequest Request, Finding? Verdict);
}
