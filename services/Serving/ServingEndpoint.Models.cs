using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Security;
using Forecasting.Serving.Store;
using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Serving;

// The RPCs for model versions.
internal sealed partial class ServingEndpoint
{
    [Requires(Scope.Write)]
    public override async Task<PublishModelResponse> PublishModel(
        PublishModelRequest request,
        ServerCallContext context
    ) => new() { Version = await models.PublishAsync(request, Caller.Of(context), context.CancellationToken) };

    [Requires(Scope.Read)]
    public override Task<ListModelsResponse> ListModels(ListModelsRequest request, ServerCallContext context)
    {
        var (page, response) = (Page.Of(request.PageSize, request.PageToken), new ListModelsResponse());
        var versions = database.Read(session =>
            ModelTable.List(session, SeriesTable.Get(session, request.SeriesId).Key, page)
        );
        response.NextPageToken = page.Fill(
            response.Versions,
            versions.Select(version => ((long)version.Version, version))
        );
        return Task.FromResult(response);
    }

    [Requires(Scope.Read)]
    public override Task<ExportModelResponse> ExportModel(ExportModelRequest request, ServerCallContext context) =>
        Task.FromResult(
            database.Read(session =>
            {
                var row = SeriesTable.Get(session, request.SeriesId);
                var version =
                    request.Version != 0
                        ? request.Version
                        : ModelTable.Serving(session, row.Key, row.Description.DefaultTask());
                return new ExportModelResponse { Model = ModelTable.Get(session, row, version), Version = version };
            })
        );

    [Requires(Scope.Admin)]
    public override async Task<PromoteModelResponse> PromoteModel(
        PromoteModelRequest request,
        ServerCallContext context
    ) =>
        new()
        {
            Version = await models.PromoteAsync(
                request.SeriesId,
                request.Version,
                Caller.Of(context),
                context.CancellationToken
            ),
        };

    [Requires(Scope.Admin)]
    public override async Task<RollBackModelResponse> RollBackModel(
        RollBackModelRequest request,
        ServerCallContext context
    ) =>
        new()
        {
            Version = await models.RollBackAsync(
                request.SeriesId,
                request.Task,
                Caller.Of(context),
                context.CancellationToken
            ),
        };

    [Requires(Scope.Read)]
    public override Task<ListPromotionsResponse> ListPromotions(
        ListPromotionsRequest request,
        ServerCallContext context
    )
    {
        var (page, response) = (Page.Of(request.PageSize, request.PageToken), new ListPromotionsResponse());
        var promotions = database.Read(session =>
            ModelTable.Promotions(
                session,
                SeriesTable.Get(session, request.SeriesId).Key,
                page.After ?? long.MaxValue,
                page.Fetch
            )
        );
        response.NextPageToken = page.Fill(response.Promotions, promotions);
        return Task.FromResult(response);
    }
}
