using Forecasting.V1;
using Grpc.Core;
using Polly;

namespace Forecasting.Trainer;

/// <summary>Runs a fit's tests in Diagnostics, blocking the fit's thread.</summary>
internal sealed class RemoteStatistics(DiagnosticsService.DiagnosticsServiceClient client, ResiliencePipeline pipeline, CallOptions options) : ContractStatistics
{
    // The asynchronous stub, so that one kind of client interceptor sees every call.
    protected override RunTestsResponse Run(RunTestsRequest request) => pipeline.Execute(
        _ =>
        {
            using var call = client.RunTestsAsync(request, options);
            return call.ResponseAsync.GetAwaiter().GetResult();
        },
        options.CancellationToken);
}
