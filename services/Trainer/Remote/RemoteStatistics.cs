using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Trainer.Remote;

/// <summary>Runs a fit's tests in Diagnostics, blocking the fit's thread.</summary>
internal sealed class RemoteStatistics(DiagnosticsService.DiagnosticsServiceClient client, CallOptions options)
    : ContractStatistics
{
    protected override RunTestsResponse Run(RunTestsRequest request)
    {
        // The asynchronous stub, so that one kind of client interceptor sees every call.
        using var call = client.RunTestsAsync(request, options);
        return call.ResponseAsync.GetAwaiter().GetResult();
    }
}
