using Forecasting.Diagnostics.Statistics;
using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Diagnostics;

internal sealed partial class DiagnosticsEndpoint
{
    public override Task<RunTestsResponse> RunTests(RunTestsRequest request, ServerCallContext context) =>
        Task.FromResult(TestRunner.Run(request));
}
