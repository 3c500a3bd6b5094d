using Forecasting.Models.Methods;
using Forecasting.V1;

namespace Forecasting.Trainer.Remote;

/// <summary>
/// The caller's side of <c>Minimize</c>. It remembers every answer, so that a lost stream can be resumed.
/// </summary>
internal sealed class SearchDialogue(Search search, Func<IReadOnlyList<double[]>, double[]> score)
{
    private readonly List<GenerationCosts> _answers = [];
    private readonly List<double> _convergence = [];

    public IReadOnlyList<GenerationCosts> Answers => _answers;

    /// <summary>The opening message, which announces a replay of <see cref="Answers"/>.</summary>
    public SearchStart Start() =>
        new()
        {
            Algorithm = search.Algorithm,
            Parameters = { search.Parameters.Select(Dimension) },
            Seed = search.Seed,
            Population = search.Population,
            Iterations = search.Iterations,
            Budget = search.Budget,
            Unbounded = search.Unbounded,
            ReplayedGenerations = _answers.Count,
            Breeding = search.Breeding is not { } breeding
                ? null
                : new()
                {
                    EliteShare = breeding.EliteShare,
                    MutationShare = breeding.MutationShare,
                    GeneMutationProbability = breeding.GeneMutationProbability,
                    MutationScale = breeding.MutationScale,
                },
        };

    public GenerationCosts Answer(Generation generation)
    {
        var costs = score([.. generation.Candidates.Select(candidate => candidate.Values.ToArray())]);
        var best = costs.Where(double.IsFinite).Concat(_convergence.TakeLast(1)).DefaultIfEmpty(double.NaN).Min();
        if (double.IsFinite(best))
        {
            _convergence.Add(best);
        }

        _answers.Add(new() { Costs = { costs }, CandidatesHash = generation.CandidatesHash });
        return _answers[^1];
    }

    public SearchResult Result(SearchOutcome outcome)
    {
        var reason = outcome.StopReason switch
        {
            StopReason.BudgetSpent => "budget spent",
            StopReason.TargetReached => "target reached",
            StopReason.Converged => "converged",
            _ => "iterations done",
        };
        return new(
            outcome.Best?.Values.ToArray(),
            outcome.HasCost ? outcome.Cost : double.PositiveInfinity,
            outcome.Evaluations,
            outcome.Failures,
            reason,
            _convergence
        );
    }

    private static SearchDimension Dimension(SearchParameter parameter)
    {
        var range = new SearchRange { Low = parameter.Low, High = parameter.High };
        return parameter.Kind switch
        {
            ParameterKind.Whole => new() { Whole = range },
            ParameterKind.Logarithmic => new() { LogScaled = range },
            _ => new() { Real = range },
        };
    }
}
