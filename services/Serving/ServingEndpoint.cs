using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Security;
using Forecasting.Series.Problems;
using Forecasting.Serving.Forecasts;
using Forecasting.Serving.Intake;
using Forecasting.Serving.Models;
using Forecasting.Serving.Store;
using Forecasting.Serving.Watching;
using Forecasting.Storage;
using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Serving;

/// <summary>The RPCs of <c>ServingService</c>. This part has those for series and readings.</summary>
internal sealed partial class ServingEndpoint(
    Database database,
    SeriesRegistry series,
    Appender appender,
    ModelRegistry models,
    ForecastDesk desk,
    ForecastFeed feed,
    Staleness staleness,
    ServingSettings settings
) : ServingService.ServingServiceBase
{
    [Requires(Scope.Write)]
    public override async Task<CreateSeriesResponse> CreateSeries(
        CreateSeriesRequest request,
        ServerCallContext context
    ) =>
        await series.EnsureAsync(
            request.Series,
            SeriesInfoContract.ResolutionOf(new SeriesData { Series = request.Series })
        )
            is (var row, true)
            ? new() { Stored = row.ToContract() }
            : throw new ForecastingException(
                Codes.SeriesExists,
                $"There is already a series '{request.Series.Id}', with another description. Update it, or choose another id.",
                Fault.AlreadyExists
            )
            {
                Field = "series.id",
            };

    [Requires(Scope.Write)]
    public override async Task<UpdateSeriesResponse> UpdateSeries(
        UpdateSeriesRequest request,
        ServerCallContext context
    ) => new() { Stored = (await series.UpdateAsync(request.Series, context.CancellationToken)).ToContract() };

    [Requires(Scope.Read)]
    public override Task<GetSeriesResponse> GetSeries(GetSeriesRequest request, ServerCallContext context) =>
        Task.FromResult(series.Status(request.SeriesId, request.ScoreDays));

    [Requires(Scope.Read)]
    public override Task<ListSeriesResponse> ListSeries(ListSeriesRequest request, ServerCallContext context)
    {
        var (page, response) = (Page.Of(request.PageSize, request.PageToken), new ListSeriesResponse());
        response.NextPageToken = page.Fill(
            response.Series,
            database.Read(session => SeriesTable.List(session, page)).Select(row => (row.Key, row.ToContract()))
        );
        return Task.FromResult(response);
    }

    [Requires(Scope.Admin)]
    public override async Task<DeleteSeriesResponse> DeleteSeries(
        DeleteSeriesRequest request,
        ServerCallContext context
    )
    {
        await series.DeleteAsync(request.SeriesId, context.CancellationToken);
        return new();
    }

    [Requires(Scope.Write)]
    public override async Task<AppendReadingsResponse> AppendReadings(
        AppendReadingsRequest request,
        ServerCallContext context
    )
    {
        var (receipt, forecast) = await appender.AppendAsync(request, isUpload: false, context.CancellationToken);
        return new() { Receipt = receipt, Forecast = forecast };
    }

    [Requires(Scope.Write)]
    public override async Task<UploadSeriesResponse> UploadSeries(
        IAsyncStreamReader<UploadSeriesRequest> requestStream,
        ServerCallContext context
    )
    {
        var (total, ids) = (new Receipt(), new HashSet<string>());
        await foreach (var request in requestStream.ReadAllAsync(context.CancellationToken))
        {
            var part = request.Part ?? new();
            var id = part.Series?.Id ?? "";
            if (ids.Add(id) && await series.AdmitAsync(part) is { } warning)
            {
                total.Findings.AddRange(total.Findings.Count < Vetting.MostFindings ? [warning.ToContract(id)] : []);
            }

            var values = new AppendReadingsRequest
            {
                SeriesId = id,
                Readings = { part.Readings },
                Years = { part.Years },
                WeatherForecasts = { part.WeatherForecasts },
            };
            var (receipt, _) = await appender.AppendAsync(values, isUpload: true, context.CancellationToken);
            total.StoredCount += receipt.StoredCount;
            total.UnchangedCount += receipt.UnchangedCount;
            total.RefusedCount += receipt.RefusedCount;
            total.Findings.AddRange(receipt.Findings.Take(Vetting.MostFindings - total.Findings.Count));
        }

        foreach (var id in ids)
        {
            await appender.FinishUploadAsync(id, context.CancellationToken);
        }

        return new() { Receipt = total };
    }

    [Requires(Scope.Read)]
    public override async Task ReadSeries(
        ReadSeriesRequest request,
        IServerStreamWriter<ReadSeriesResponse> responseStream,
        ServerCallContext context
    )
    {
        foreach (var response in series.Read(request))
        {
            await responseStream.WriteAsync(response, context.CancellationToken);
        }
    }
}
