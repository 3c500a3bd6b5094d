using System.Collections.Concurrent;
using Forecasting.Cli.Running;
using Forecasting.EndToEnd.Tests.Security;
using Forecasting.Testing;
using Forecasting.V1;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Forecasting.EndToEnd.Tests.Processes;

public sealed class FourProcessTests
{
    private static readonly string[] s_services = ["Diagnostics", "Optimizer", "Trainer", "Serving"];

    [Fact]
    public async Task Four_processes_give_the_embedded_numbers_though_optimizer_is_killed_and_serving_gives_them_alone()
    {
        using var folder = new ScratchFolder();
        using var cluster = new Cluster(new() { ["Store:Directory"] = folder.Path });
        await cluster.StartAsync(s_services);
        using var client = cluster.Client();
        await using var embedded = await EmbeddedServices.StartAsync();
        var data = await TehranAsync(client);
        var method = new MethodChoice { Name = "arima-ga-svr", Settings = { ["generations"] = "300" } };
        var request = new BacktestRequest
        {
            Data = { data },
            Plan = new() { Methods = { method }, Seed = 3 },
        };
        var expected = (await embedded.Client.BacktestAsync(request)).Forecasts.Single();

        Assert.Equal(expected, (await client.BacktestAsync(request)).Forecasts.Single());

        var training = await client.StartTrainingAsync(
            new()
            {
                Data = { data },
                Plan = new()
                {
                    Method = method,
                    Seed = 3,
                    Promotion = Promotion.Always,
                },
            }
        );
        await Programs.UntilAsync(
            async () =>
                (await cluster.MetricsAsync("Optimizer")).Contains("forecast_open_streams 1", StringComparison.Ordinal),
            "the search is at work"
        );
        cluster.Kill("Optimizer");
        await cluster.StartAsync("Optimizer");
        await client.WaitAsync(training.Id);
        var calls = (await client.Trainer.GetOperationAsync(new() { OperationId = training.Id })).Operation.Calls;
        cluster.Kill("Diagnostics", "Optimizer", "Trainer");

        Assert.True(calls.Single(call => call.Rpc == "OptimizerService/Minimize").Count > 1);
        Assert.Equal(
            expected.Years,
            (await client.Serving.GetAnnualForecastAsync(new() { SeriesId = "peak_mw" })).Forecast.Years
        );
    }

    [Fact]
    public async Task One_trace_shows_a_training_run_across_the_four_services_over_mutual_tls()
    {
        using var folder = new ScratchFolder();
        var exports = new ConcurrentQueue<byte[]>();
        await using var collector = await CollectAsync(exports);
        var certificates = new Certificates(folder);
        using var cluster = new Cluster(
            new(certificates.Settings)
            {
                ["Store:Directory"] = folder.Path,
                ["OtlpEndpoint"] = collector.Urls.Single(),
                ["Tls:RequireClientCertificate"] = "true",
                ["Peers:CaFile"] = folder["ca.crt"],
                ["Peers:Balance"] = "true",
            }
        );
        await cluster.StartAsync(s_services);
        using var client = cluster.Client(configure: options => certificates.Apply(options, "planner"));
        var trace = Guid.NewGuid().ToByteArray();

        var started = await client.Trainer.TrainAsync(
            new()
            {
                Data = { await TehranAsync(client) },
                Plan = new() { Method = new() { Name = "arima-ga-svr" } },
            },
            new Metadata { { "traceparent", $"00-{Convert.ToHexStringLower(trace)}-00f067aa0ba902b7-01" } }
        );
        var version = (await client.WaitAsync(started.Operation.Id)).Published.Single();

        Assert.Equal("planner via localhost", version.Creator);
        await Programs.UntilAsync(
            () =>
                Task.FromResult(
                    s_services.All(service =>
                        exports.Any(export =>
                            export.AsSpan().IndexOf(trace) >= 0
                            && export
                                .AsSpan()
                                .IndexOf(ByteString.CopyFromUtf8($"forecast-{service.ToLowerInvariant()}").Span) >= 0
                        )
                    )
                ),
            "each service has exported a span of the trace"
        );
        foreach (
            var stranger in new Action<Client.ForecastingClientOptions>[]
            {
                options => certificates.Apply(options, null),
                options => certificates.Apply(options, "planner", isForged: true),
            }
        )
        {
            using var refused = cluster.Client(configure: stranger + (options => options.Retries = 0));
            Assert.NotNull(
                (await Assert.ThrowsAnyAsync<RpcException>(async () => await refused.Serving.ListSeriesAsync(new())))
                    .Status
                    .DebugException
            );
        }
    }

    [Fact]
    public async Task An_operation_whose_process_dies_three_times_is_marked_failed()
    {
        using var folder = new ScratchFolder();
        using var cluster = new Cluster(new() { ["Store:Directory"] = folder.Path });
        await cluster.StartAsync("Trainer");
        using var client = cluster.Client();
        var years = new SeriesData
        {
            Series = new() { Id = "peaks" },
            Years = { Enumerable.Range(0, 20).Select(i => new YearValue { Year = 2000 + i, Load = 100 + (i * i) }) },
        };

        // With Optimizer absent, the search waits for it for as long as the test needs.
        var id = (
            await client.StartTrainingAsync(
                new()
                {
                    Data = { years },
                    Plan = new() { Method = new() { Name = "ga-svr" } },
                }
            )
        ).Id;
        for (var death = 1; death <= 3; death++)
        {
            await Programs.UntilAsync(
                async () =>
                    (await client.Trainer.GetOperationAsync(new() { OperationId = id })).Operation.Attempts == death,
                "it has begun again"
            );
            cluster.Kill("Trainer");
            await cluster.StartAsync("Trainer");
        }

        Assert.Equal(
            (StatusCode.Aborted, "OPERATION_CRASHED"),
            await Deployment.RefusalAsync(() => client.WaitAsync(id))
        );
    }

    private static async Task<IEnumerable<SeriesData>> TehranAsync(Client.ForecastingClient client) =>
        (
            await client.Diagnostics.ReadAsync(
                new()
                {
                    Files =
                    {
                        new FileChunk
                        {
                            Content = ByteString.CopyFrom(
                                File.ReadAllBytes(Repository.File("examples/tehran-annual-peak.csv"))
                            ),
                        },
                    },
                }
            )
        ).Parts;

    /// <summary>Stands in for an OpenTelemetry collector, keeping each export's bytes.</summary>
    private static async Task<WebApplication> CollectAsync(ConcurrentQueue<byte[]> exports)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
                kestrel.Listen(System.Net.IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2)
            );
        var collector = builder.Build();
        collector.Run(
            async (HttpContext http) =>
            {
                using var body = new MemoryStream();
                await http.Request.Body.CopyToAsync(body);
                exports.Enqueue(body.ToArray());
                http.Response.ContentType = "application/grpc";
                http.Response.Headers["grpc-status"] = "0";
            }
        );
        await collector.StartAsync();
        return collector;
    }
}
