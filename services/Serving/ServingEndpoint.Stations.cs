using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Security;
using Forecasting.Serving.Store;
using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Serving;

/// <summary>The RPCs for weather stations.</summary>
internal sealed partial class ServingEndpoint
{
    [Requires(Scope.Write)]
    public override async Task<SetStationResponse> SetStation(SetStationRequest request, ServerCallContext context)
    {
        var stored = await stations.SetAsync(request.Station);
        await stations.ReissueAsync([stored.Station.Id]);
        return new() { Stored = stored };
    }

    [Requires(Scope.Read)]
    public override Task<ListStationsResponse> ListStations(ListStationsRequest request, ServerCallContext context)
    {
        var page = Page.Of(request.PageSize, request.PageToken);
        var rows = database.Read(session =>
            StationTable
                .List(session, page.After ?? 0, page.Fetch)
                .ConvertAll(row => (row.RowId, StationTable.ToContract(session, row)))
        );
        var response = new ListStationsResponse();
        response.NextPageToken = page.Fill(response.Stations, rows);
        return Task.FromResult(response);
    }

    [Requires(Scope.Admin)]
    public override async Task<DeleteStationResponse> DeleteStation(
        DeleteStationRequest request,
        ServerCallContext context
    )
    {
        await stations.DeleteAsync(StationContract.CheckedId(request.StationId, "station_id"));
        return new();
    }

    [Requires(Scope.Write)]
    public override async Task<AppendStationWeatherResponse> AppendStationWeather(
        AppendStationWeatherRequest request,
        ServerCallContext context
    )
    {
        var receipt = await stations.AppendAsync(request);
        await stations.ReissueAsync([request.StationId]);
        return new() { Receipt = receipt };
    }
}
