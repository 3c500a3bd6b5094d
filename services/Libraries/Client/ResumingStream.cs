using System.Runtime.CompilerServices;
using Grpc.Core;
using Polly;

namespace Forecasting.Client;

/// <summary>Reads a stream of responses, and opens it again whenever it breaks or outlives its credential.</summary>
internal static class ResumingStream
{
    /// <param name="open">Opens the call from wherever the responses read so far have left off.</param>
    /// <param name="opening">Bounds the attempts at the first response.</param>
    /// <param name="resuming">Bounds those at each later one.</param>
    /// <param name="silence">The longest wait for a response before the connection counts as dead.</param>
    /// <param name="cancellation">Ends the stream.</param>
    public static async IAsyncEnumerable<T> Read<T>(
        Func<CancellationToken, AsyncServerStreamingCall<T>> open,
        ResiliencePipeline opening,
        ResiliencePipeline resuming,
        TimeSpan silence,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        AsyncServerStreamingCall<T>? current = null;
        try
        {
            var retry = opening;
            while (await Resilience.RunAsync(retry, Attempt, cancellation).ConfigureAwait(false))
            {
                yield return current!.ResponseStream.Current;
                retry = resuming;
            }
        }
        finally
        {
            current?.Dispose();
        }

        async ValueTask<bool> Attempt(CancellationToken attempt)
        {
            var wasOpen = current is not null;
            current ??= open(cancellation);
            try
            {
                return await current
                    .ResponseStream.MoveNext(CancellationToken.None)
                    .WaitAsync(silence, CancellationToken.None)
                    .ConfigureAwait(false);
            }
            catch (Exception failure) when (failure is RpcException or TimeoutException)
            {
                current.Dispose();
                current = null;
                if (wasOpen && Resilience.HasExpired(failure))
                {
                    return await Attempt(attempt).ConfigureAwait(false);
                }

                var silent = new Status(StatusCode.Unavailable, $"The server was silent for {silence}.");
                throw failure as RpcException ?? new(silent);
            }
        }
    }
}
