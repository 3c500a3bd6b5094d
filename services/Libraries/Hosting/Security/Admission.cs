using System.Threading.RateLimiting;
using Forecasting.Series.Problems;

namespace Forecasting.Hosting.Security;

/// <summary>Refuses at once the calls that the host has no room for, so that none waits in a queue.</summary>
internal sealed class Admission(HostSettings settings, Limits limits) : IDisposable
{
    private readonly PartitionedRateLimiter<string>? _rate =
        settings.CallsPerSecondPerCaller <= 0
            ? null
            : PartitionedRateLimiter.Create<string, string>(caller =>
                RateLimitPartition.GetTokenBucketLimiter(caller, _ => new()
                    {
                        TokenLimit = settings.CallsPerSecondPerCaller,
                        TokensPerPeriod = settings.CallsPerSecondPerCaller,
                        ReplenishmentPeriod = TimeSpan.FromSeconds(1),
                    })
            );

    private int _calls;
    private int _streams;

    public int OpenStreams => _streams;

    /// <exception cref="ForecastingException">The caller has used up this second's calls.</exception>
    public void Spend(Caller caller)
    {
        using var lease = _rate?.AttemptAcquire(caller.Name);
        if (lease is { IsAcquired: false })
        {
            throw new ForecastingException(
                Codes.RateLimited,
                $"A caller may start {settings.CallsPerSecondPerCaller} calls a second. Wait a second, or send more in each call.",
                Fault.Overloaded
            );
        }
    }

    /// <summary>Takes a place, which <see cref="Leave"/> must give back.</summary>
    /// <exception cref="ForecastingException">There is none.</exception>
    public void Enter(bool isStream)
    {
        if (
            Interlocked.Increment(ref isStream ? ref _streams : ref _calls)
            > (isStream ? limits.OpenStreams : settings.ConcurrentCalls)
        )
        {
            Leave(isStream);
            throw isStream
                ? Limits.Exceeded(
                    nameof(Limits.OpenStreams),
                    limits.OpenStreams,
                    "Too many streams are open",
                    Fault.Overloaded
                )
                : new ForecastingException(
                    Codes.Overloaded,
                    $"The server is at work on {settings.ConcurrentCalls:N0} calls, its limit (FORECAST_ConcurrentCalls). Try again shortly.",
                    Fault.Overloaded
                );
        }
    }

    public void Leave(bool isStream) => Interlocked.Decrement(ref isStream ? ref _streams : ref _calls);

    public void Dispose() => _rate?.Dispose();
}
