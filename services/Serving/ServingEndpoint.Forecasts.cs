using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Security;
using Forecasting.Series.Problems;
using Forecasting.Serving.Store;
using Forecasting.Serving.Watching;
using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Serving;

// The RPCs for forecasts.
internal sealed partial class ServingEndpoint
{
    [Requires(Scope.Read)]
    public override Task<GetAnnualForecastResponse> GetAnnualForecast(
        GetAnnualForecastRequest request,
        ServerCallContext context
    ) => Task.FromResult(new GetAnnualForecastResponse { Forecast = desk.Annual(request) });

    [Requires(Scope.Read)]
    public override async Task<GetHourlyForecastResponse> GetHourlyForecast(
        GetHourlyForecastRequest request,
        ServerCallContext context
    ) => new() { Forecast = await desk.HourlyAsync(request, context.CancellationToken) };

    [Requires(Scope.Read)]
    public override Task<GetHolidayForecastResponse> GetHolidayForecast(
        GetHolidayForecastRequest request,
        ServerCallContext context
    ) => Task.FromResult(new GetHolidayForecastResponse { Forecast = desk.Holidays(request) });

    [Requires(Scope.Write)]
    public override async Task StreamForecasts(
        IAsyncStreamReader<StreamForecastsRequest> requestStream,
        IServerStreamWriter<StreamForecastsResponse> responseStream,
        ServerCallContext context
    )
    {
        await foreach (var request in requestStream.ReadAllAsync(context.CancellationToken))
        {
            var (append, response) = (request.Append ?? new(), new StreamForecastsResponse());
            try
            {
                (response.Receipt, response.Forecast) = await appender.AppendAsync(
                    append,
                    isUpload: false,
                    context.CancellationToken
                );
            }
            catch (ForecastingException refusal)
                when (refusal.Fault is not (Fault.Unavailable or Fault.Overloaded or Fault.DataLoss))
            {
                // A fault of the request is answered. One of the server ends the stream, so that the sender knows to send again.
                var count =
                    append.Readings.Count
                    + append.Years.Count
                    + append.WeatherForecasts.Sum(weather => weather.Hours.Count);
                response.Receipt = new()
                {
                    RefusedCount = count,
                    Findings = { refusal.ToFinding().ToContract(append.SeriesId) },
                };
            }

            await responseStream.WriteAsync(response, context.CancellationToken);
        }
    }

    [Requires(Scope.Read)]
    public override async Task WatchForecasts(
        WatchForecastsRequest request,
        IServerStreamWriter<WatchForecastsResponse> responseStream,
        ServerCallContext context
    )
    {
        var subscription = new Subscription(request.SeriesIds.ToHashSet(), settings.SubscriberBuffer);
        feed.Add(subscription);
        try
        {
            await new Watch(database, staleness, subscription, responseStream, context.CancellationToken).RunAsync(
                request.ResumeToken
            );
        }
        finally
        {
            feed.Remove(subscription);
        }
    }

    [Requires(Scope.Read)]
    public override Task<ListIssuedForecastsResponse> ListIssuedForecasts(
        ListIssuedForecastsRequest request,
        ServerCallContext context
    )
    {
        var (page, response) = (Page.Of(request.PageSize, request.PageToken), new ListIssuedForecastsResponse());
        var (from, to) = (request.StartTime?.Seconds ?? long.MinValue, request.EndTime?.Seconds ?? long.MaxValue);
        response.NextPageToken = page.Fill(
            response.Forecasts,
            database.Read(session =>
                ForecastLog.OfSeries(
                    session,
                    SeriesTable.Get(session, request.SeriesId).Key,
                    page.After ?? 0,
                    from,
                    to,
                    page.Fetch
                )
            )
        );
        return Task.FromResult(response);
    }
}
