using Forecasting.V1;

namespace Forecasting.Diagnostics;

/// <summary>The gRPC face of Diagnostics.</summary>
internal sealed partial class DiagnosticsEndpoint : DiagnosticsService.DiagnosticsServiceBase;
