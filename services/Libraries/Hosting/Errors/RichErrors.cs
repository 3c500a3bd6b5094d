using Forecasting.Series.Problems;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using Google.Rpc;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Forecasting.Hosting.Errors;

/// <summary>Turns a refusal into a <c>google.rpc.Status</c> with a stable reason and the field at fault.</summary>
public static class RichErrors
{
    // Trailers hold the message three times over, and many clients take only 8 KB of them.
    private const int LongestMessage = 1_200;

    /// <summary>The detail types, without which JSON errors come out empty.</summary>
    internal static TypeRegistry Details { get; } = TypeRegistry.FromFiles(ErrorDetailsReflection.Descriptor);

    public static StatusCode CodeOf(Fault fault) =>
        fault switch
        {
            Fault.NotFound => StatusCode.NotFound,
            Fault.AlreadyExists => StatusCode.AlreadyExists,
            Fault.NotReady => StatusCode.FailedPrecondition,
            Fault.OutOfRange => StatusCode.OutOfRange,
            Fault.Overloaded => StatusCode.ResourceExhausted,
            Fault.Unavailable => StatusCode.Unavailable,
            Fault.DataLoss => StatusCode.DataLoss,
            Fault.Unauthenticated => StatusCode.Unauthenticated,
            Fault.Forbidden => StatusCode.PermissionDenied,
            _ => StatusCode.InvalidArgument,
        };

    internal static Google.Rpc.Status ToStatus(ForecastingException refusal) =>
        ToStatus(CodeOf(refusal.Fault), refusal.Reason, refusal.Message, refusal.Field);

    internal static Google.Rpc.Status ToStatus(StatusCode code, string reason, string message, string? field = null)
    {
        var status = new Google.Rpc.Status
        {
            Code = (int)code,
            Message =
                message.Length <= LongestMessage
                    ? message
                    : $"{message[..(LongestMessage / 2)]} ... {message[^(LongestMessage / 2)..]}",
            Details = { Any.Pack(new ErrorInfo { Reason = reason, Domain = "forecasting.v1" }) },
        };
        if (field is not null)
        {
            status.Details.Add(
                Any.Pack(
                    new BadRequest
                    {
                        FieldViolations =
                        {
                            new BadRequest.Types.FieldViolation { Field = field, Reason = reason },
                        },
                    }
                )
            );
        }

        return status;
    }

    internal static bool IsGrpc(HttpContext http) =>
        http.Request.ContentType?.StartsWith("application/grpc", StringComparison.OrdinalIgnoreCase) == true;

    internal static ForecastingException Malformed() =>
        new(
            Codes.MalformedMessage,
            "A message is not valid protobuf for this RPC. Generate the stubs from this server's protos."
        );

    /// <summary>Answers a request that never reaches its RPC, in the protocol that it came in.</summary>
    internal static Task WriteAsync(HttpContext http, ForecastingException refusal)
    {
        var status = ToStatus(refusal);
        var response = http.Response;
        if (IsGrpc(http))
        {
            response.ContentType = "application/grpc";
            response.Headers["grpc-status"] = $"{status.Code}";
            response.Headers["grpc-message"] = Uri.EscapeDataString(status.Message);
            response.Headers["grpc-status-details-bin"] = Convert.ToBase64String(status.ToByteArray());
            return Task.CompletedTask;
        }

        response.StatusCode = refusal.Fault switch
        {
            Fault.Unauthenticated => StatusCodes.Status401Unauthorized,
            Fault.Forbidden => StatusCodes.Status403Forbidden,
            Fault.Overloaded => StatusCodes.Status429TooManyRequests,
            Fault.Unavailable => StatusCodes.Status503ServiceUnavailable,
            Fault.NotFound => StatusCodes.Status404NotFound,
            _ => StatusCodes.Status400BadRequest,
        };
        response.Headers.WWWAuthenticate = refusal.Fault == Fault.Unauthenticated ? "Bearer" : null;
        response.ContentType = "application/json";
        return response.WriteAsync(
            new JsonFormatter(JsonFormatter.Settings.Default.WithTypeRegistry(Details)).Format(status)
        );
    }
}
