using Forecasting.V1;
using Microsoft.Extensions.Logging;
using Prometheus;

namespace Forecasting.Trainer.Operations;

/// <summary>
/// Counts and logs the operations that this process ends, whether by running them, cancelling them or giving them up.
/// </summary>
internal sealed partial class OperationEndings
{
    private readonly Counter _ended;
    private readonly ILogger _logger;

    public OperationEndings(IMetricFactory metrics, ILogger<OperationEndings> logger)
    {
        _ended = metrics.CreateCounter(
            "forecast_operations_total",
            "Operations that this process ended.",
            ["kind", "state"]
        );
        _logger = logger;

        // Prometheus sees no increase in a counter that first appears at 1.
        OperationState[] endings = [OperationState.Succeeded, OperationState.Failed, OperationState.Cancelled];
        foreach (var kind in Enum.GetValues<OperationKind>())
        {
            foreach (var state in endings)
            {
                _ended.WithLabels($"{kind}", $"{state}");
            }
        }
    }

    public void Record(OperationRow row)
    {
        _ended.WithLabels($"{row.Kind}", $"{row.Operation.State}").Inc();
        LogEnded(row.Operation.Id, row.Operation.State, row.Operation.Error?.Reason ?? "");
    }

    [LoggerMessage(
        EventId = 200,
        Level = LogLevel.Information,
        Message = "Operation {OperationId} ended as {State} {Reason}"
    )]
    private partial void LogEnded(string operationId, OperationState state, string reason);
}
