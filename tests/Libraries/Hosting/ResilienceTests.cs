using System.Net;
using Forecasting.Client;
using Forecasting.Series.Problems;
using Forecasting.V1;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Forecasting.Hosting.Tests;

/// <summary>The client and the host together, around a service that fails as it is told to.</summary>
public sealed class ResilienceTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task An_unavailable_service_is_tried_again_only_where_a_repeat_is_safe()
    {
        var service = new Flaky { Failures = 2 };
        await using var host = await StartAsync(service);
        using var client = new ForecastingClient(new() { Address = host.GrpcAddress });

        await client.Serving.GetSeriesAsync(new(), cancellationToken: Token);
        Assert.Equal(3, service.Calls);

        service.Failures = 1;
        var failure = await Assert.ThrowsAsync<ForecastingRpcException>(async () =>
            await client.Serving.RollBackModelAsync(new(), cancellationToken: Token)
        );
        Assert.Equal(
            (4, StatusCode.Unavailable, "STORE_UNAVAILABLE"),
            (service.Calls, failure.StatusCode, failure.Reason)
        );
    }

    [Fact]
    public async Task A_service_that_keeps_failing_is_left_alone()
    {
        var service = new Flaky { Failures = int.MaxValue };
        await using var host = await StartAsync(service);
        using var client = new ForecastingClient(new() { Address = host.GrpcAddress, Retries = 0 });

        for (var call = 0; call < 300; call++)
        {
            Assert.Equal(
                StatusCode.Unavailable,
                (
                    await Assert.ThrowsAsync<ForecastingRpcException>(async () =>
                        await client.Serving.GetSeriesAsync(new(), cancellationToken: Token)
                    )
                ).StatusCode
            );
        }

        Assert.InRange(service.Calls, 20, 200);
    }

    [Fact]
    public async Task A_call_without_an_answer_times_out_and_a_full_host_refuses_more_but_stays_healthy()
    {
        var service = new Flaky();
        await using var host = await StartAsync(service, "--ConcurrentCalls=1");
        using var patient = new ForecastingClient(new() { Address = host.GrpcAddress });
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using (patient.Serving.ListSeriesAsync(new(), cancellationToken: Token))
        {
            await service.Hanging.Task;
            var refusal = Assert.Throws<ForecastingRpcException>(() =>
                patient.Serving.GetSeries(new(), cancellationToken: Token)
            );

            Assert.Equal((StatusCode.ResourceExhausted, "OVERLOADED"), (refusal.StatusCode, refusal.Reason));
            Assert.Equal(
                HttpStatusCode.OK,
                (await http.GetAsync(new Uri(host.HttpAddress, "healthz"), Token)).StatusCode
            );
        }

        await using var roomy = await StartAsync(service);
        using var timed = new ForecastingClient(
            new() { Address = roomy.GrpcAddress, Timeout = TimeSpan.FromMilliseconds(200) }
        );
        Assert.Equal(
            StatusCode.DeadlineExceeded,
            (
                await Assert.ThrowsAsync<ForecastingRpcException>(async () =>
                    await timed.Serving.ListSeriesAsync(new(), cancellationToken: Token)
                )
            ).StatusCode
        );
    }

    [Fact]
    public async Task An_unexpected_failure_keeps_its_details_from_the_caller()
    {
        await using var host = await StartAsync(new Flaky(), "--Logging:LogLevel:Default=None");
        await using var services = new ServiceCollection()
            .AddForecastingClient(host.GrpcAddress.OriginalString)
            .BuildServiceProvider();

        var failure = await Assert.ThrowsAsync<ForecastingRpcException>(async () =>
            await services
                .GetRequiredService<ServingService.ServingServiceClient>()
                .DeleteSeriesAsync(new(), cancellationToken: Token)
        );

        Assert.Equal((StatusCode.Internal, "INTERNAL"), (failure.StatusCode, failure.Reason));
        Assert.DoesNotContain("confidential", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_watch_that_has_begun_outlasts_the_retries_of_one_that_has_not()
    {
        var service = new Flaky { Failures = 2 };
        await using var host = await StartAsync(service);
        using var client = new ForecastingClient(new() { Address = host.GrpcAddress, Retries = 1 });
        await Assert.ThrowsAsync<ForecastingRpcException>(async () =>
            await client.WatchForecastsAsync(new(), Token).FirstAsync(Token)
        );

        var sequences = await client
            .WatchForecastsAsync(new(), Token)
            .Take(2)
            .Select(response => response.Forecast.Sequence)
            .ToListAsync(Token);

        Assert.Equal([3, 6], sequences);
    }

    [Fact]
    public async Task A_balanced_channel_finds_its_server_by_name()
    {
        var service = new Flaky();
        await using var host = await StartAsync(service);
        using var client = new ForecastingClient(
            new() { Address = new($"http://localhost:{host.GrpcAddress.Port}"), BalanceAcrossAddresses = true }
        );

        await client.Serving.GetSeriesAsync(new(), cancellationToken: Token);

        Assert.Equal(1, service.Calls);
    }

    [Fact]
    public async Task A_host_whose_background_work_fails_ends_with_a_failure() =>
        Assert.Equal(
            1,
            await ServiceHost.RunAsync(
                ["--Port=0", "--HttpPort=0", "--Logging:LogLevel:Microsoft.Extensions.Hosting.Internal.Host=None"],
                [new Doomed()]
            )
        );

    private static Task<ServiceHost> StartAsync(Flaky service, params string[] settings) =>
        ServiceHost.StartAsync([service], Settings.Load(["--Port=0", "--HttpPort=0", .. settings]));

    private sealed class Doomed : BackgroundService, IServiceModule
    {
        private IHostApplicationLifetime _lifetime = null!;

        public string Name => "doomed";

        public void Register(IServiceCollection services, IConfiguration configuration) =>
            services.AddSingleton<IHostedService>(this);

        public void Map(IEndpointRouteBuilder routes) =>
            _lifetime = routes.ServiceProvider.GetRequiredService<IHostApplicationLifetime>();

        protected override async Task ExecuteAsync(CancellationToken stoppingToken)
        {
            await Task.Delay(Timeout.Infinite, _lifetime.ApplicationStarted)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw new InvalidOperationException();
        }
    }

    private sealed class Flaky : ServingService.ServingServiceBase, IServiceModule
    {
        public string Name => "flaky";

        public int Failures { get; set; }

        public int Calls { get; private set; }

        public TaskCompletionSource Hanging { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void Register(IServiceCollection services, IConfiguration configuration) => services.AddSingleton(this);

        public void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<Flaky>();

        public override Task<GetSeriesResponse> GetSeries(GetSeriesRequest request, ServerCallContext context) =>
            Answer<GetSeriesResponse>();

        public override Task<RollBackModelResponse> RollBackModel(
            RollBackModelRequest request,
            ServerCallContext context
        ) => Answer<RollBackModelResponse>();

        public override Task<DeleteSeriesResponse> DeleteSeries(
            DeleteSeriesRequest request,
            ServerCallContext context
        ) => throw new InvalidOperationException("confidential");

        public override async Task<ListSeriesResponse> ListSeries(ListSeriesRequest request, ServerCallContext context)
        {
            Hanging.TrySetResult();
            await Task.Delay(Timeout.Infinite, context.CancellationToken);
            return new();
        }

        /// <summary>Sends one forecast, numbered by the call, and then fails on this call and the next two.</summary>
        public override async Task WatchForecasts(
            WatchForecastsRequest request,
            IServerStreamWriter<WatchForecastsResponse> responseStream,
            ServerCallContext context
        )
        {
            await Answer<WatchForecastsResponse>();
            Failures = 2;
            await responseStream.WriteAsync(
                new()
                {
                    Forecast = new() { Sequence = Calls, IssueTime = new() },
                }
            );
            throw new RpcException(new(StatusCode.Unavailable, ""));
        }

        private Task<T> Answer<T>()
            where T : new()
        {
            Calls++;
            return Failures-- > 0
                ? throw new ForecastingException("STORE_UNAVAILABLE", "The store is away.", Fault.Unavailable)
                : Task.FromResult(new T());
        }
    }
}
