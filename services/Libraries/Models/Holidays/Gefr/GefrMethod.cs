using Forecasting.Models.Holidays.Fuzzy;
using Forecasting.Models.Holidays.Occurrences;
using Forecasting.Models.Methods;

namespace Forecasting.Models.Holidays.Gefr;

/// <summary>
/// Grammatical evolution-based fuzzy regression (Li et al., 2024): a bee colony chooses each holiday's terms.
/// </summary>
internal sealed class GefrMethod : OccurrenceMethod
{
    /// <summary>These try 2,000 candidates, among a few hundred structures.</summary>
    private const int TrialCycles = 50;

    private const int CandidatesPerCycle = 40;
    private const string BeeColony = "bee-colony";

    public override string Name => "gefr";

    public override string Summary => "A fuzzy regression for each holiday, whose formula a bee colony evolves.";

    public override IReadOnlyList<Setting> Settings { get; } =
    [
        FixedFuzzyMethod.Occurrences,
        new("penalty", "0.002", "The cost of each factor in the formula, as a share of the peak, from 0 to 1."),
        IOptimizer.Choice(BeeColony),
        new(
            "cycles",
            "500",
            $"The bee colony's cycles, from 1 to 10000. Another optimizer scores {CandidatesPerCycle} "
                + "candidates for each."
        ),
    ];

    public override Structure? Choose(IReadOnlyList<Occurrence> past, int depth, FitContext context, bool isTrial)
    {
        var table = new FuzzyTable(past, depth);
        if (!table.Suffices)
        {
            return null;
        }

        var (penalty, algorithm, cycles) = Read(context.Settings);
        var (costs, size) = (new Dictionary<string, double>(), table.MeanPeakSize > 0 ? table.MeanPeakSize : 1);
        var search = new Search(
            algorithm,
            [.. Enumerable.Repeat(new SearchParameter(0, 1), Grammar.Genes)],
            context.Seed
        );
        cycles = isTrial ? Math.Min(cycles, TrialCycles) : cycles;
        search =
            algorithm == BeeColony
                ? search with
                {
                    Iterations = cycles,
                }
                : search with
                {
                    Budget = cycles * CandidatesPerCycle,
                };
        var best = context
            .Optimizer.Minimize(search, candidates =>
                [.. candidates.Select(genes => Cost(Grammar.Decode(genes, table.Inputs)))]
            )
            .Best;
        return best is null ? null : Grammar.Decode(best, table.Inputs);

        // Only a few hundred structures exist, so most candidates have been seen.
        double Cost(Structure structure)
        {
            if (!costs.TryGetValue(structure.Text, out var cost))
            {
                var error = table.Fit(structure)?.MeanError ?? double.PositiveInfinity;
                var factors = structure.Terms.Sum(term => term.Length);
                cost = (error / size) + (penalty * factors);
                costs[structure.Text] = cost;
            }

            return cost;
        }
    }

    public override PeakEstimate? Estimate(
        IReadOnlyList<Occurrence> past,
        int depth,
        Structure? structure,
        Triangle[] inputs
    ) => structure is null ? null : new FuzzyTable(past, depth).Estimate(structure, inputs);

    protected override int Depth(MethodSettings settings)
    {
        Read(settings);
        return FixedFuzzyMethod.DepthOf(settings);
    }

    private static (double Penalty, string Algorithm, int Cycles) Read(MethodSettings settings) =>
        (
            settings.Real("penalty", 0, 1),
            settings.Choice("optimizer", IOptimizer.Algorithms),
            settings.Whole("cycles", 1, 10_000)
        );
}
