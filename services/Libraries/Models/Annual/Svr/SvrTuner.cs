using Forecasting.Models.Methods;

namespace Forecasting.Models.Annual.Svr;

/// <summary>
/// Scores an SVR's settings on years held out of the training span. The paper scores the fitted years, which picks
/// kernels that diverge.
/// </summary>
internal sealed class SvrTuner(double[] load, SvrOptions options, FitContext context)
{
    public const int HeldOutYears = 5;

    /// <summary>Added to the cost of settings whose forecast history makes implausible.</summary>
    private const double Penalty = 1_000;

    private const int CheckedHorizon = 10;

    /// <summary>A child is often a copy of its parent.</summary>
    private readonly Dictionary<(double, double, double, double), double> _costs = [];

    private int _scored;

    public double[] Score(IReadOnlyList<double[]> candidates)
    {
        var fresh = candidates.DistinctBy(Key).Where(genes => !_costs.ContainsKey(Key(genes))).ToList();
        var costs = new double[fresh.Count];
        Parallel.For(0, fresh.Count, context.Parallel, i => costs[i] = Cost(options.Decode(fresh[i])));
        foreach (var (genes, cost) in fresh.Zip(costs))
        {
            _costs[Key(genes)] = cost;
        }

        _scored += candidates.Count;
        context.Progress(Math.Min(0.99, (double)_scored / (options.Population * options.Generations)));
        return [.. candidates.Select(genes => _costs[Key(genes)])];
    }

    /// <summary>The mean percentage error of forecasting the last 1 to 5 years from the years before them.</summary>
    public double HeldOutError(SvrChoice choice)
    {
        // A percentage of zero is undefined, and leaving those years out would reward missing them: use the series'
        // usual size.
        var usual = load.Average(Math.Abs);
        return 100
            * Enumerable
                .Range(1, HeldOutYears)
                .SelectMany(years =>
                    SvrRule
                        .Fit(load[..^years], choice, context.Cancellation)
                        .Rule.Path(load[..^years], years)
                        .Zip(load[^years..])
                )
                .Average(pair =>
                    Math.Abs(pair.Second - pair.First) / (pair.Second == 0 ? usual : Math.Abs(pair.Second))
                );
    }

    private static (double, double, double, double) Key(double[] genes) => (genes[0], genes[1], genes[2], genes[3]);

    private double Cost(SvrChoice choice)
    {
        var path = SvrRule.Fit(load, choice, context.Cancellation).Rule.Path(load, CheckedHorizon);
        return HeldOutError(choice) + (Plausibility.Breaches(load, path).Any() ? Penalty : 0);
    }
}
