using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Security;
using Forecasting.Series.Problems;
using Forecasting.Serving.Intake;
using Forecasting.Serving.Live;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using Forecasting.V1;

namespace Forecasting.Serving.Models;

/// <summary>Publishes, promotes and rolls back model versions. A model is opened before it is stored or promoted, so a bad one never serves.</summary>
internal sealed class ModelRegistry(Database database, SeriesRegistry series, SeriesWriter writer, TimeProvider clock)
{
    public async Task<ModelVersion> PublishAsync(
        PublishModelRequest request,
        Caller caller,
        CancellationToken cancellation
    )
    {
        caller.Demand(request.Promote ? Scope.Admin : Scope.Write, "Promoting a model");
        RequestContract.CheckId(request.RequestId);
        var (model, opened) = (request.Model, ServedModel.Open(request.Model, 0));
        if (request.Series?.Equals(new() { Id = request.Series.Id }) != true)
        {
            var implied = model.Task == ForecastTask.Annual ? Resolution.Year : Resolution.Hour;
            await series.EnsureAsync(
                request.Series,
                request.Series?.Resolution is { } stated and not Resolution.Unspecified ? stated : implied
            );
        }

        return (await writer.ChangeAsync(request.Series!.Id, Plan, cancellation)).Result;

        (SeriesChange?, ModelVersion) Plan(LiveSeries live)
        {
            var row = live.Row;
            var (earlier, newest, serving) = database.Read(session =>
                (
                    ModelTable.OfRequest(session, row.Key, request.RequestId),
                    ModelTable.Newest(session, row.Key),
                    ModelTable.Serving(session, row.Key, model.Task)
                )
            );
            if (earlier is not null)
            {
                // An operation that runs again may fit newer readings, and is still to publish only once.
                var isRepeat =
                    earlier.Model.ChecksumSha256 == model.ChecksumSha256
                    || (request.OperationId.Length > 0 && request.OperationId == earlier.OperationId);
                return isRepeat && earlier.SeriesId == live.Info.Id
                    ? (null, earlier)
                    : throw new ForecastingException(
                        Codes.RequestIdReused,
                        $"The request id '{request.RequestId}' belongs to another series or model. Use a new one.",
                        Fault.AlreadyExists
                    )
                    {
                        Field = "request_id",
                    };
            }

            row.Require(model.Task);
            row.RequireUnit(model.Unit, "The model");
            var version = Summary(request, newest + 1, caller);
            var promotes = request.Promote && (!request.HasReplacesVersion || request.ReplacesVersion == serving);
            var promotion = promotes
                ? Promotion(
                    live,
                    model.Task,
                    opened with
                    {
                        Version = version.Version,
                    },
                    serving,
                    caller,
                    isRollback: false
                )
                : new(row, _ => { });
            return (
                promotion with
                {
                    Write =
                        promotion.Write
                        + (session => ModelTable.Add(session, row.Key, request.RequestId, version, model)),
                },
                new(version) { Serving = promotes }
            );
        }
    }

    public Task<ModelVersion> PromoteAsync(string id, int version, Caller caller, CancellationToken cancellation) =>
        SwitchAsync(id, (_, _) => version, caller, isRollback: false, cancellation);

    public Task<ModelVersion> RollBackAsync(
        string id,
        ForecastTask task,
        Caller caller,
        CancellationToken cancellation
    ) =>
        SwitchAsync(
            id,
            (session, row) =>
            {
                // Promotions stack up, and each rollback takes the top one off.
                var (wanted, served) = (
                    task == ForecastTask.Unspecified ? row.Description.DefaultTask() : task,
                    new Stack<int>()
                );
                foreach (
                    var record in ModelTable
                        .Promotions(session, row.Key)
                        .Select(promotion => promotion.Record)
                        .Where(record => record.Task == wanted)
                        .Reverse()
                )
                {
                    if (record.Rollback)
                    {
                        served.Pop();
                    }
                    else
                    {
                        served.Push(record.Version);
                    }
                }

                return served.Count > 1
                    ? served.ElementAt(1)
                    : throw new ForecastingException(
                        Codes.NothingToRollBack,
                        $"No version of '{id}' served before the present one. Promote the version that you want.",
                        Fault.NotReady
                    );
            },
            caller,
            isRollback: true,
            cancellation
        );

    private async Task<ModelVersion> SwitchAsync(
        string id,
        Func<Session, SeriesRow, int> choose,
        Caller caller,
        bool isRollback,
        CancellationToken cancellation
    ) =>
        (
            await writer.ChangeAsync(
                id,
                live =>
                    database.Read<(SeriesChange?, ModelVersion)>(session =>
                    {
                        var summary = ModelTable.Summary(session, live.Row, choose(session, live.Row));
                        var (task, promoted) = (summary.Model.Task, new ModelVersion(summary) { Serving = true });
                        return summary.Serving
                            ? (null, summary)
                            : (
                                Promotion(
                                    live,
                                    task,
                                    ServedModel.Pinned(session, live.Row, task, summary.Version),
                                    ModelTable.Serving(session, live.Row.Key, task),
                                    caller,
                                    isRollback
                                ),
                                promoted
                            );
                    }),
                cancellation
            )
        ).Result;

    private SeriesChange Promotion(
        LiveSeries live,
        ForecastTask task,
        ServedModel model,
        int previous,
        Caller caller,
        bool isRollback
    )
    {
        var record = new PromotionRecord
        {
            Task = task,
            Version = model.Version,
            PreviousVersion = previous,
            Promoter = caller.Name,
            PromoteTime = clock.Now().ToContract(),
            Rollback = isRollback,
        };
        var change = new SeriesChange(live.Row, session => ModelTable.Promote(session, live.Row.Key, record));
        if (task != ForecastTask.Hourly)
        {
            return change;
        }

        live.Model = model;
        return change with { VoidAfter = long.MinValue, Cause = IssueCause.Promotion };
    }

    private ModelVersion Summary(PublishModelRequest request, int version, Caller caller) =>
        new()
        {
            SeriesId = request.Series.Id,
            Version = version,
            CreateTime = clock.Now().ToContract(),
            Creator = caller.Name,
            OperationId = request.OperationId,
            Model = new(request.Model)
            {
                Payload = Google.Protobuf.ByteString.Empty,
                Report = request.Model.Report is { } report
                    ? new()
                    {
                        Formula = report.Formula,
                        InSample = report.InSample,
                        OutOfSample = report.OutOfSample,
                    }
                    : null,
            },
        };
}
