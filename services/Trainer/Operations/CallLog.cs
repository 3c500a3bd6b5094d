using System.Diagnostics;
using Forecasting.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Forecasting.Trainer.Operations;

/// <summary>Counts and times an operation's calls to the other services.</summary>
internal sealed class CallLog : Interceptor
{
    private readonly OrderedDictionary<string, (int Count, TimeSpan Length)> _calls = [];

    public IReadOnlyList<ServiceCalls> Summary()
    {
        lock (_calls)
        {
            return
            [
                .. _calls.Select(rpc => new ServiceCalls
                {
                    Rpc = rpc.Key,
                    Count = rpc.Value.Count,
                    TotalDuration = rpc.Value.Length.ToDuration(),
                }),
            ];
        }
    }

    public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        TRequest request,
        ClientInterceptorContext<TRequest, TResponse> context,
        AsyncUnaryCallContinuation<TRequest, TResponse> continuation
    )
    {
        var end = Begin(context.Method);
        var call = continuation(request, context);
        return new(Timed(), call.ResponseHeadersAsync, call.GetStatus, call.GetTrailers, call.Dispose);

        async Task<TResponse> Timed()
        {
            try
            {
                return await call.ResponseAsync.ConfigureAwait(false);
            }
            finally
            {
                end();
            }
        }
    }

    public override AsyncServerStreamingCall<TResponse> AsyncServerStreamingCall<TRequest, TResponse>(
        TRequest request,
        ClientInterceptorContext<TRequest, TResponse> context,
        AsyncServerStreamingCallContinuation<TRequest, TResponse> continuation
    )
    {
        var end = Begin(context.Method);
        var call = continuation(request, context);
        return new(
            call.ResponseStream,
            call.ResponseHeadersAsync,
            call.GetStatus,
            call.GetTrailers,
            end + call.Dispose
        );
    }

    public override AsyncDuplexStreamingCall<TRequest, TResponse> AsyncDuplexStreamingCall<TRequest, TResponse>(
        ClientInterceptorContext<TRequest, TResponse> context,
        AsyncDuplexStreamingCallContinuation<TRequest, TResponse> continuation
    )
    {
        var end = Begin(context.Method);
        var call = continuation(context);
        return new(
            call.RequestStream,
            call.ResponseStream,
            call.ResponseHeadersAsync,
            call.GetStatus,
            call.GetTrailers,
            end + call.Dispose
        );
    }

    /// <summary>Starts timing a call, and returns what to run when it ends.</summary>
    private Action Begin(IMethod method)
    {
        var rpc = $"{method.ServiceName.Split('.')[^1]}/{method.Name}";
        var started = Stopwatch.GetTimestamp();
        return () =>
        {
            lock (_calls)
            {
                var (count, length) = _calls.GetValueOrDefault(rpc);
                _calls[rpc] = (count + 1, length + Stopwatch.GetElapsedTime(started));
            }
        };
    }
}
