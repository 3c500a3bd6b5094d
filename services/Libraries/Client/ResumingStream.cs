using System.Runtime.CompilerServices;
using Grpc.Core;
using Polly;

namespace Forecasting.Client;

/// <summary>Reads a stream of responses, and opens it again whenever it breaks.</summary>
internal static class ResumingStream
{
    /// <param name="open">Opens the call from wherever the responses read so far have left off.</param>
    /// <param name="retry">Bounds the attempts in a row; every response starts the count afresh.</param>
    /// <param name="silence">The longest wait for a response before the connection counts as dead.</param>
    /// <param name="cancellation">Ends the stream.</param>
    public static async IAsyncEnumerable<T> Read<T>(
        Func<CancellationToken, AsyncServerStreamingCall<T>> open,
        ResiliencePipeline retry,
        TimeSpan silence,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        AsyncServerStreamingCall<T>? current = null;
        try
        {
            while (await Resilience.RunAsync(retry, Attempt, cancellation).ConfigureAwait(false))
            {
                yield return current!.ResponseStream.Current;
            }
        }
        finally
        {
            current?.Dispose();
        }

        async ValueTask<bool> Attempt(CancellationToken _)
        {
            current ??= open(cancellation);
            try
            {
                return await current.ResponseStream.MoveNext(CancellationToken.None).WaitAsync(silence, CancellationToken.None).ConfigureAwait(false);
            }
            catch (Exception failure) when (failure is RpcException or TimeoutException)
            {
                current.Dispose();
                current = null;
                throw failure as RpcException ?? new(new Status(StatusCode.Unavailable, $"The server was silent for {silence}."));
            }
        }
    }
}
