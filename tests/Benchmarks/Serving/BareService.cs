using System.Collections.Concurrent;
using System.Net;
using System.Threading.Channels;
using Forecasting.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Forecasting.Benchmarks.Serving;

/// <summary>The ceiling: grpc-dotnet alone, answering the same calls with one ready-made forecast.</summary>
internal sealed class BareService(Forecast forecast) : ServingService.ServingServiceBase
{
    public const string Command = "--bare-service";

    private readonly ConcurrentDictionary<Channel<WatchForecastsResponse>, bool> _subscribers = new();

    public static async Task<int> RunAsync(string forecastFile)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
                kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2)
            );
        builder
            .Services.AddSingleton(new BareService(Forecast.Parser.ParseFrom(File.ReadAllBytes(forecastFile))))
            .AddGrpc();
        await using var app = builder.Build();
        app.MapGrpcService<BareService>();
        await app.StartAsync();
        Console.WriteLine($"{app.Urls.Single()} {app.Urls.Single()}");
        await app.WaitForShutdownAsync();
        return 0;
    }

    public override Task<GetHourlyForecastResponse> GetHourlyForecast(
        GetHourlyForecastRequest request,
        ServerCallContext context
    ) => Task.FromResult(new GetHourlyForecastResponse { Forecast = forecast });

    public override async Task StreamForecasts(
        IAsyncStreamReader<StreamForecastsRequest> requestStream,
        IServerStreamWriter<StreamForecastsResponse> responseStream,
        ServerCallContext context
    )
    {
        while (await requestStream.MoveNext())
        {
            await responseStream.WriteAsync(
                new()
                {
                    Receipt = new() { StoredCount = 2 },
                    Forecast = forecast,
                }
            );
        }
    }

    public override Task<AppendReadingsResponse> AppendReadings(
        AppendReadingsRequest request,
        ServerCallContext context
    )
    {
        var response = new WatchForecastsResponse { Forecast = forecast, ResumeToken = "0123456789abcdef.12345" };
        foreach (var (subscriber, _) in _subscribers)
        {
            subscriber.Writer.TryWrite(response);
        }

        return Task.FromResult(new AppendReadingsResponse { Forecast = forecast });
    }

    public override async Task WatchForecasts(
        WatchForecastsRequest request,
        IServerStreamWriter<WatchForecastsResponse> responseStream,
        ServerCallContext context
    )
    {
        var inbox = Channel.CreateUnbounded<WatchForecastsResponse>();
        _subscribers[inbox] = true;
        using var leaving = context.CancellationToken.Register(() => _subscribers.TryRemove(inbox, out _));
        await responseStream.WriteAsync(new() { Forecast = forecast });
        await foreach (var response in inbox.Reader.ReadAllAsync(context.CancellationToken))
        {
            await responseStream.WriteAsync(response);
        }
    }
}
