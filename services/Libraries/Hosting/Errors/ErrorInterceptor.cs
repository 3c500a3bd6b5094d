using Forecasting.Series.Problems;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Logging;

namespace Forecasting.Hosting.Errors;

/// <summary>Gives every failure of every RPC a status, and keeps the insides of unexpected ones in the log.</summary>
internal sealed partial class ErrorInterceptor(ILogger<ErrorInterceptor> logger) : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        try
        {
            return await continuation(request, context);
        }
        catch (Exception failure)
        {
            throw Translate(failure, context);
        }
    }

    public override Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation
    ) => UnaryServerHandler(requestStream, context, continuation.Invoke);

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation
    ) => Guard(() => continuation(request, new WholeWrites<TResponse>(responseStream), context), context);

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation
    ) => Guard(() => continuation(requestStream, new WholeWrites<TResponse>(responseStream), context), context);

    private async Task Guard(Func<Task> handler, ServerCallContext context)
    {
        try
        {
            await handler();
        }
        catch (Exception failure)
        {
            throw Translate(failure, context);
        }
    }

    private RpcException Translate(Exception failure, ServerCallContext context)
    {
        var call = context.GetHttpContext().Features.Get<Call>()!;
        var error = (call.Interruption ?? failure.FirstCause()) switch
        {
            ForecastingException refusal => RichErrors.ToStatus(refusal).ToRpcException(),
            _ when context.Deadline <= DateTime.UtcNow => new(
                new Status(StatusCode.DeadlineExceeded, "The deadline passed.")
            ),
            _ when context.CancellationToken.IsCancellationRequested => new(Status.DefaultCancelled),
            RpcException passedOn => passedOn,
            InvalidProtocolBufferException => RichErrors.ToStatus(RichErrors.Malformed()).ToRpcException(),
            // The connection broke under a stream, a moment before its token says so.
            IOException => new(new Status(StatusCode.Unavailable, "The connection broke.")),
            var unexpected => Unexpected(unexpected, context.Method),
        };
        call.Status = error.StatusCode;
        return error;
    }

    private RpcException Unexpected(Exception failure, string method)
    {
        LogUnexpected(failure, method);
        return RichErrors
            .ToStatus(
                StatusCode.Internal,
                Codes.Internal,
                $"The server failed with {failure.GetType().Name}, which is a fault of its own. "
                    + "Its log has the details."
            )
            .ToRpcException();
    }

    [LoggerMessage(EventId = 100, Level = LogLevel.Error, Message = "{Method} failed unexpectedly")]
    private partial void LogUnexpected(Exception failure, string method);

    /// <summary>
    /// Lets a write that has begun finish. Cancelling one resets the stream, and the caller would never learn why it
    /// ended.
    /// </summary>
    private sealed class WholeWrites<T>(IServerStreamWriter<T> stream) : IServerStreamWriter<T>
    {
        public WriteOptions? WriteOptions
        {
            get => stream.WriteOptions;
            set => stream.WriteOptions = value;
        }

        public Task WriteAsync(T message) => stream.WriteAsync(message);

        public Task WriteAsync(T message, CancellationToken cancellationToken) =>
            cancellationToken.IsCancellationRequested
                ? Task.FromCanceled(cancellationToken)
                : stream.WriteAsync(message, CancellationToken.None);
    }
}
