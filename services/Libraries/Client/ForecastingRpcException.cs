using Forecasting.V1;
using Google.Rpc;
using Grpc.Core;
using Status = Grpc.Core.Status;

namespace Forecasting.Client;

/// <summary>A failed call or operation, with the server's stable reason.</summary>
public sealed class ForecastingRpcException : RpcException
{
    private ForecastingRpcException(Status status, Metadata trailers, string reason, string? field)
        : base(status, trailers, status.Detail)
    {
        Reason = reason;
        Field = field;
    }

    /// <summary>A stable name such as <c>SERIES_NOT_FOUND</c>. Empty when the server was not reached.</summary>
    public string Reason { get; }

    /// <summary>The request field at fault, such as <c>readings[7].load</c>, where there is one.</summary>
    public string? Field { get; }

    /// <summary>
    /// Reads the details of any failed call. The client does this itself for unary calls and its own streams.
    /// </summary>
    /// <param name="failure">What a generated stub threw.</param>
    public static ForecastingRpcException From(RpcException failure)
    {
        ArgumentNullException.ThrowIfNull(failure);
        var details = failure.GetRpcStatus();
        return failure as ForecastingRpcException
            ?? new(
                failure.Status,
                failure.Trailers,
                details?.GetDetail<ErrorInfo>()?.Reason ?? "",
                details?.GetDetail<BadRequest>()?.FieldViolations.FirstOrDefault()?.Field
            );
    }

    internal static ForecastingRpcException From(Operation operation) =>
        operation.Error is { } error
            ? new(new((StatusCode)error.Code, error.Message), [], error.Reason, null)
            : new(
                new(StatusCode.Cancelled, $"The operation {operation.Id} was cancelled."),
                [],
                "OPERATION_CANCELLED",
                null
            );
}
