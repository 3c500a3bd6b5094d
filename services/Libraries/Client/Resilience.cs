using Grpc.Core;
using Polly;
using Polly.CircuitBreaker;
using Polly.Retry;

namespace Forecasting.Client;

/// <summary>The Polly pipelines that calls run through.</summary>
internal static class Resilience
{
    /// <summary>Tries an unreachable service again. Use it only where a repeat is safe.</summary>
    public static ResiliencePipeline Retry(int retries, bool waitsWhenBusy) =>
        retries <= 0
            ? ResiliencePipeline.Empty
            : new ResiliencePipelineBuilder()
                .AddRetry(
                    new RetryStrategyOptions
                    {
                        ShouldHandle = attempt =>
                            ValueTask.FromResult(
                                IsUnreachable(attempt.Outcome.Exception)
                                    || (waitsWhenBusy && IsBusy(attempt.Outcome.Exception))
                            ),
                        MaxRetryAttempts = retries,
                        BackoffType = DelayBackoffType.Exponential,
                        Delay = TimeSpan.FromMilliseconds(100),
                        MaxDelay = TimeSpan.FromSeconds(5),
                        UseJitter = true,
                    }
                )
                .Build();

    /// <summary>
    /// Stops calling a service for a second when nearly every call to it fails, so that it can recover.
    /// </summary>
    public static ResiliencePipeline Breaker() =>
        new ResiliencePipelineBuilder()
            .AddCircuitBreaker(
                new CircuitBreakerStrategyOptions
                {
                    ShouldHandle = attempt => ValueTask.FromResult(IsUnreachable(attempt.Outcome.Exception)),
                    FailureRatio = 0.9,
                    MinimumThroughput = 20,
                    SamplingDuration = TimeSpan.FromSeconds(5),
                    BreakDuration = TimeSpan.FromSeconds(1),
                }
            )
            .Build();

    /// <summary>
    /// Runs a step of a stream through a pipeline, and gives its failure the type that callers expect.
    /// </summary>
    public static async ValueTask<T> RunAsync<T>(
        ResiliencePipeline pipeline,
        Func<CancellationToken, ValueTask<T>> step,
        CancellationToken cancellation
    )
    {
        try
        {
            return await pipeline.ExecuteAsync(step, cancellation).ConfigureAwait(false);
        }
        catch (RpcException failure)
        {
            cancellation.ThrowIfCancellationRequested();
            throw ForecastingRpcException.From(failure);
        }
    }

    /// <summary>True when a stream's credential has run out. Opening it again asks for a new one.</summary>
    public static bool HasExpired(Exception failure) =>
        failure is RpcException { StatusCode: StatusCode.Unauthenticated } rpc
        && ForecastingRpcException.From(rpc).Reason == "CREDENTIAL_EXPIRED";

    /// <summary>A message that is too large has the same code as a lack of room, but no reason.</summary>
    private static bool IsBusy(Exception? failure) =>
        failure is RpcException { StatusCode: StatusCode.ResourceExhausted } rpc
        && ForecastingRpcException.From(rpc).Reason.Length > 0;

    /// <summary>True when the service, or the way to it, failed rather than the request.</summary>
    private static bool IsUnreachable(Exception? failure) =>
        failure
            is BrokenCircuitException
                or RpcException { StatusCode: StatusCode.Unavailable }
                or RpcException
                {
                    StatusCode: StatusCode.Internal or StatusCode.Cancelled,
                    Status.DebugException: IOException or HttpRequestException
                };
}
