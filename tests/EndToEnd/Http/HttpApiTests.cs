using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Forecasting.Client;
using Forecasting.V1;
using Google.Api;
using Grpc.Core;
using Grpc.Net.Client;
using Grpc.Net.Client.Web;

namespace Forecasting.EndToEnd.Tests;

public sealed class HttpApiTests(RunningServer server) : IClassFixture<RunningServer>, IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = server.HttpAddress };

    [Fact]
    public async Task The_openapi_document_describes_every_rpc_that_takes_one_message()
    {
        var document = (await _http.GetFromJsonAsync<JsonNode>("openapi/v1.json"))!;
        var operations = document["paths"]!.AsObject().SelectMany(path => path.Value!.AsObject()).Select(operation => operation.Value!).ToList();
        var rpcs = new[] { DiagnosticsService.Descriptor, ServingService.Descriptor, TrainerService.Descriptor }.SelectMany(service => service.Methods).Where(rpc => !rpc.IsClientStreaming).ToList();

        Assert.All(rpcs, rpc => Assert.NotNull(rpc.GetOptions().GetExtension(AnnotationsExtensions.Http)));
        Assert.Equal(rpcs.Count, operations.Count);
        Assert.All(operations, operation => Assert.NotEmpty($"{operation["summary"]}"));
        Assert.Equal("Air temperature.", $"{document["components"]!["schemas"]!["Reading"]!["properties"]!["temperatureCelsius"]!["description"]}");
    }

    [Fact]
    public async Task Json_forecasts_a_straight_line_and_a_refusal_carries_its_reason()
    {
        var years = Enumerable.Range(0, 12).Select(i => new { year = 2010 + i, load = 100 + (10 * i) });
        var started = await _http.PostAsJsonAsync("v1/operations:backtest", new { plan = new { methods = new[] { new { name = "drift" } }, horizonYears = 1 }, data = new[] { new { series = new { id = "line" }, years } } });
        var id = (await started.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>())!["operation"]!["id"];
        Assert.Contains("OPERATION_STATE_SUCCEEDED", await _http.GetStringAsync($"v1/operations/{id}:watch"));
        var parts = (await _http.GetStringAsync($"v1/operations/{id}/results")).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(ReadResultsResponse.Parser.ParseJson);
        Assert.Equal(220, parts.SelectMany(response => response.Part.Forecasts).Single().Years.Single().Load, 6);

        var refusal = await _http.GetAsync("v1/series/nowhere");
        Assert.Equal(HttpStatusCode.NotFound, refusal.StatusCode);
        Assert.Equal("SERIES_NOT_FOUND", $"{(await refusal.Content.ReadFromJsonAsync<JsonNode>())!["details"]![0]!["reason"]}");
    }

    [Theory]
    [InlineData(GrpcWebMode.GrpcWeb)]
    [InlineData(GrpcWebMode.GrpcWebText)]
    public async Task Grpc_web_calls_streams_and_refuses_over_http_1(GrpcWebMode mode)
    {
        using var channel = GrpcChannel.ForAddress(
            server.HttpAddress, new() { HttpVersion = HttpVersion.Version11, HttpHandler = new GrpcWebHandler(mode, new SocketsHttpHandler { UseProxy = false }), DisposeHttpClient = true });
        var (serving, id) = (new ServingService.ServingServiceClient(channel), $"{mode}");
        await serving.CreateSeriesAsync(new() { Series = new() { Id = id, Resolution = Resolution.Year } });
        await serving.AppendReadingsAsync(new() { SeriesId = id, Years = { new YearValue { Year = 2020, Load = 7 } } });

        using var read = serving.ReadSeries(new() { SeriesId = id });
        Assert.Equal(7, (await read.ResponseStream.ReadAllAsync().ToListAsync()).SelectMany(response => response.Part.Years).Single().Load);
        var refusal = await Assert.ThrowsAsync<RpcException>(() => serving.GetSeriesAsync(new() { SeriesId = "nowhere" }).ResponseAsync);
        Assert.Equal("SERIES_NOT_FOUND", ForecastingRpcException.From(refusal).Reason);
    }

    public void Dispose() => _http.Dispose();
}
