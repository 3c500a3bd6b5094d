using Forecasting.Hosting;
using Forecasting.Models.Methods;
using Forecasting.Optimizer;
using Forecasting.Trainer.Remote;
using Forecasting.V1;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.Extensions.Configuration;
using Polly;

namespace Forecasting.Testing;

/// <summary>The Optimizer service in this process, reached over a channel that outlives a restart.</summary>
public sealed class HostedOptimizer : IAsyncDisposable
{
    private readonly GrpcChannel _channel;
    private ServiceHost _host;
    private Stream? _connection;

    private HostedOptimizer(ServiceHost host)
    {
        _host = host;
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            ConnectCallback = async (_, cancellation) => _connection = await _host.Transport.ConnectAsync(cancellation),
        };
        _channel = GrpcChannel.ForAddress(
            "http://localhost",
            new() { HttpHandler = handler, DisposeHttpClient = true }
        );
    }

    public OptimizerService.OptimizerServiceClient Client => new(_channel);

    public static async Task<HostedOptimizer> StartAsync() => new(await StartHostAsync());

    /// <summary>Trainer's binding, which tries a lost stream again.</summary>
    public IOptimizer Remote(CancellationToken cancellation)
    {
        var pipeline = new ResiliencePipelineBuilder()
            .AddRetry(
                new()
                {
                    ShouldHandle = new PredicateBuilder().Handle<RpcException>(error =>
                        error.StatusCode == StatusCode.Unavailable
                    ),
                    Delay = TimeSpan.Zero,
                }
            )
            .Build();
        return new RemoteOptimizer(Client, pipeline, new(cancellationToken: cancellation));
    }

    /// <summary>Cuts the connection without warning, and puts a new host in the old one's place.</summary>
    public async Task RestartAsync()
    {
        await (_connection?.DisposeAsync() ?? default);
        await _host.DisposeAsync();
        _host = await StartHostAsync();
    }

    public async ValueTask DisposeAsync()
    {
        _channel.Dispose();
        await _host.DisposeAsync();
    }

    private static Task<ServiceHost> StartHostAsync() =>
        ServiceHost.StartAsync([new OptimizerModule()], new ConfigurationBuilder().Build(), listens: false);
}
