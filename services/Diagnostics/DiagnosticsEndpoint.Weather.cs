using Forecasting.Hosting.Contracts;
using Forecasting.Series.Weather;
using Forecasting.V1;
using Grpc.Core;
using NodaTime;

namespace Forecasting.Diagnostics;

internal sealed partial class DiagnosticsEndpoint
{
    /// <summary>A year of hours takes about 1 MB, which fits in one message.</summary>
    private static readonly Duration s_longestFetched = Duration.FromDays(366);

    public override async Task<FetchWeatherResponse> FetchWeather(
        FetchWeatherRequest request,
        ServerCallContext context
    )
    {
        var id = StationContract.CheckedId(request.Station?.Id, "station.id");
        var feed = request.Station!.Feed ?? new();
        feed.Check("station.feed");
        var now = fetcher.Now;
        var start = request.StartTime?.ToInstant("start_time") ?? now - s_longestFetched;
        start = Instant.Min(Instant.Max(start, now - s_longestFetched), now);
        var fetched = await fetcher.FetchAsync(id, feed.Location, new(start, now), context.CancellationToken);
        return new()
        {
            Parts = { fetcher.IssuedNow(fetched).ToParts(feed) },
            Findings = { WeatherProvider.Credit.ToContract() },
        };
    }
}
