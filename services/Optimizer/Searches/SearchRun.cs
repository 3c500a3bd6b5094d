using Forecasting.Optimizer.Algorithms;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Optimizer.Searches;

/// <summary>
/// One search in progress: ask for a generation, tell its costs, and repeat. It keeps the budget and the best
/// candidate.
/// </summary>
internal sealed class SearchRun : IDisposable
{
    private readonly SearchStart _start;
    private readonly SearchSpace _space;
    private readonly Algorithm _algorithm;
    private readonly IEnumerator<Batch> _batches;
    private Generation? _asked;

    public SearchRun(SearchStart start, Limits limits)
    {
        _start = start;
        _space = new(start, limits);
        _algorithm = AlgorithmCatalogue.Create(start);
        _batches = _algorithm.Search().GetEnumerator();
    }

    /// <summary>The account so far. It has a stop reason once <see cref="Ask"/> has returned null.</summary>
    public SearchOutcome Outcome { get; } = new();

    /// <summary>The next candidates, or null when the search is over.</summary>
    public Generation? Ask()
    {
        var index = _asked is null ? 0 : _asked.Index + 1;
        var affordable = _start.Budget > 0 ? _start.Budget - Outcome.Evaluations : long.MaxValue;
        Outcome.StopReason = Advance(affordable);
        if (Outcome.StopReason != StopReason.Unspecified)
        {
            if (index < _start.ReplayedGenerations)
            {
                throw Mismatch(
                    $"The search ends after {index} generations, but {_start.ReplayedGenerations} were to be replayed."
                );
            }

            return null;
        }

        var candidates = _batches
            .Current.Points.Take((int)Math.Min(affordable, int.MaxValue))
            .Select(_space.Decode)
            .ToList();
        return _asked = new()
        {
            Index = index,
            Candidates = { candidates },
            CandidatesHash = Hash(candidates),
        };
    }

    /// <summary>Takes the costs of the generation last asked for.</summary>
    public void Tell(GenerationCosts answer)
    {
        var candidates = _asked!.Candidates;
        if (answer.CandidatesHash != _asked.CandidatesHash)
        {
            throw Mismatch($"The costs of generation {_asked.Index} do not carry its candidates_hash.");
        }

        if (
            answer.Costs.Count != candidates.Count
            || answer.Failed.Any(index => index < 0 || index >= candidates.Count)
        )
        {
            var message =
                $"Generation {_asked.Index} has {candidates.Count} candidates. "
                + "Send one cost for each, and count `failed` from 0.";
            throw new ForecastingException(Codes.InvalidCosts, message) { Field = "costs" };
        }

        var failed = answer.Failed.ToHashSet();
        var costs = _batches.Current.Costs;
        for (var i = 0; i < candidates.Count; i++)
        {
            Outcome.Evaluations++;
            costs[i] =
                failed.Contains(i) || !double.IsFinite(answer.Costs[i]) ? double.PositiveInfinity : answer.Costs[i];
            if (double.IsInfinity(costs[i]))
            {
                Outcome.Failures++;
            }
            else if (!Outcome.HasCost || costs[i] < Outcome.Cost)
            {
                Outcome.Best = candidates[i];
                Outcome.Cost = costs[i];
            }
        }
    }

    public void Dispose() => _batches.Dispose();

    /// <summary>Moves on to the next batch, or gives the reason why there is none.</summary>
    private StopReason Advance(long affordable)
    {
        if (_start.HasTargetCost && Outcome.HasCost && Outcome.Cost <= _start.TargetCost)
        {
            return StopReason.TargetReached;
        }

        if (affordable == 0)
        {
            return StopReason.BudgetSpent;
        }

        if (_batches.MoveNext())
        {
            return StopReason.Unspecified;
        }

        return _algorithm.HasConverged ? StopReason.Converged : StopReason.IterationsDone;
    }

    private static ForecastingException Mismatch(string what) =>
        new(
            Codes.ReplayMismatch,
            $"{what} Send each generation's hash back with its costs, "
                + "and resume with the same settings on the same version; otherwise start again."
        )
        {
            Field = "costs.candidates_hash",
        };

    /// <summary>
    /// FNV-1a over whole values, with a fold so that their high bits reach the low ones. It guards against mistakes,
    /// not malice.
    /// </summary>
    private static ulong Hash(List<SearchCandidate> candidates)
    {
        const ulong OffsetBasis = 14695981039346656037;
        const ulong Prime = 1099511628211;
        var hash = OffsetBasis;
        foreach (var values in candidates.Select(candidate => candidate.Values))
        {
            for (var i = 0; i < values.Count; i++)
            {
                hash = (hash ^ BitConverter.DoubleToUInt64Bits(values[i])) * Prime;
                hash ^= hash >> 32;
            }
        }

        return hash;
    }
}
