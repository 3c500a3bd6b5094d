using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using NodaTime;

namespace Forecasting.Models.Methods;

/// <summary>Everything that a fit may use besides its data.</summary>
/// <remarks>Fits are synchronous: they run on threads of their own, and block while another service answers.</remarks>
public sealed record FitContext(MethodSettings Settings, IOptimizer Optimizer, IStatistics Statistics)
{
    public int Seed { get; init; }

    /// <summary>
    /// The threads and the cancellation for every parallel loop. Results must not depend on the thread count.
    /// </summary>
    public ParallelOptions Parallel { get; init; } = new();

    /// <summary>Hears the share of the fit that is done, from 0 to 1.</summary>
    public Action<double> Progress { get; init; } = _ => { };

    /// <summary>Whether the fit only serves to measure errors, so that a costly method may economise.</summary>
    public bool IsRehearsal { get; init; }

    /// <summary>
    /// Series that a short history may borrow from, best first. It is given the time by which their load must begin,
    /// so that it need not fetch the others.
    /// </summary>
    public Func<Instant, IEnumerable<HourlySeries>> Donors { get; init; } = _ => [];

    public CancellationToken Cancellation => Parallel.CancellationToken;

    /// <summary>A context whose progress covers a stretch of this one's.</summary>
    public FitContext Between(double from, double to) =>
        this with
        {
            Progress = share => Progress(double.Lerp(from, to, share)),
        };

    /// <summary>
    /// A context without the other services, for a baseline that needs no search and can do without tests.
    /// </summary>
    public static FitContext Alone(IMethod baseline) => new(new(baseline), new NoServices(), new NoServices());

    private sealed class NoServices : IOptimizer, IStatistics
    {
        public SearchResult Minimize(Search search, Func<IReadOnlyList<double[]>, double[]> score) =>
            throw new InvalidOperationException("A baseline does not search.");

        public (int Order, IReadOnlyList<TestResult> Tests) Differencing(double[] values) =>
            throw new InvalidOperationException("A baseline does not difference.");

        public IReadOnlyList<TestResult> Trend(double[] values) => [];

        public DurbinWatsonResult? DurbinWatson(double[] residuals, IReadOnlyList<double[]> columns) => null;

        public IReadOnlyList<TestResult> Residuals(double[] residuals, int fittedParameters) => [];

        public TestResult? CompareLosses(double[] differences) => null;
    }
}
