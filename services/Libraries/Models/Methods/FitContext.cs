namespace Forecasting.Models;

/// <summary>Everything that a fit may use besides its data.</summary>
/// <remarks>Fits are synchronous: they run on threads of their own, and block while another service answers.</remarks>
public sealed record FitContext(MethodSettings Settings, IOptimizer Optimizer, IStatistics Statistics)
{
    public int Seed { get; init; }

    /// <summary>The threads and the cancellation for every parallel loop. Results must not depend on the thread count.</summary>
    public ParallelOptions Parallel { get; init; } = new();

    /// <summary>Hears the share of the fit that is done, from 0 to 1.</summary>
    public Action<double> Progress { get; init; } = _ => { };

    public CancellationToken Cancellation => Parallel.CancellationToken;
}
