using Forecasting.Client;
using Forecasting.Hosting.Errors;
using Forecasting.Series.Problems;
using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Trainer.Operations;

/// <summary>Turns what stopped an operation into the error that its caller sees.</summary>
internal static class OperationErrors
{
    public static OperationError Of(StatusCode code, string reason, string message) =>
        new()
        {
            Code = (int)code,
            Reason = reason,
            Message = message,
        };

    /// <summary>
    /// The error for a refusal, a failed call or a stop. Anything else is a fault of the server, and gives null.
    /// </summary>
    public static OperationError? OfExpected(Exception? failure) =>
        failure switch
        {
            ForecastingException refusal => Of(RichErrors.CodeOf(refusal.Fault), refusal.Reason, refusal.Message),
            RpcException call => OfCall(ForecastingRpcException.From(call)),
            null or OperationCanceledException => Of(
                StatusCode.Cancelled,
                Codes.OperationCancelled,
                "The operation was stopped."
            ),
            _ => null,
        };

    public static OperationError OfUnexpected(Exception failure) =>
        Of(
            StatusCode.Internal,
            Codes.Internal,
            $"The operation failed with {failure.GetType().Name}, which is a fault of the server's own: "
                + $"{failure.Message}"
        );

    private static OperationError OfCall(ForecastingRpcException call) =>
        call.Reason.Length > 0
            ? Of(call.StatusCode, call.Reason, call.Status.Detail)
            : Of(
                call.StatusCode,
                Codes.PeerFailed,
                $"A call from Trainer to another service failed: {call.Status.Detail}"
            );
}
