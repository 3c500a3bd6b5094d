using Forecasting.Optimizer.Searches;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Optimizer.Algorithms;

/// <summary>Finds an algorithm by its name, and checks the settings that they all share.</summary>
internal static class AlgorithmCatalogue
{
    private const int FewestMembers = 4;

    /// <summary>What a gRPC client receives by default, less room for the generation's own fields.</summary>
    private const long MessageBytes = (4 << 20) - 64;

    private const int CandidateFramingBytes = 8;

    private static readonly Dictionary<string, Func<SearchStart, Algorithm>> ByName = new()
    {
        ["ga"] = start => new GeneticAlgorithm(start),
        ["cuckoo"] = start => new CuckooSearch(start),
        ["pso"] = start => new ParticleSwarm(start),
        ["annealing"] = start => new SimulatedAnnealing(start),
        ["bee-colony"] = start => new BeeColony(start),
        ["cma-es"] = start => new CmaEs(start),
    };

    public static Algorithm Create(SearchStart start)
    {
        var name = start.Algorithm.Length == 0 ? "ga" : start.Algorithm;
        var problem = start switch
        {
            _ when !ByName.ContainsKey(name) => (
                "algorithm",
                $"There is no algorithm '{name}'. {Suggestion.For(name, ByName.Keys)}"
            ),
            { Population: not 0 and < FewestMembers } => (
                "population",
                $"A population needs at least {FewestMembers} members. Leave it 0 for the default."
            ),
            { Iterations: < 0 } => ("iterations", "The iterations cannot be negative. Leave them 0 for the default."),
            { Budget: < 0 } => ("budget", "The budget cannot be negative. Leave it 0 for no limit."),
            { ReplayedGenerations: < 0 } => ("replayed_generations", "The generations to replay cannot be negative."),
            { TargetCost: double.NaN } => ("target_cost", "The target must be a number."),
            { Breeding: not null } when name != "ga" => (
                "breeding",
                $"Only ga breeds; leave `breeding` unset for {name}."
            ),
            _ => default((string Field, string Message)?),
        };
        if (problem is var (field, message))
        {
            throw SearchSpace.Invalid(field, message);
        }

        var algorithm = ByName[name](start);
        var most = MessageBytes / ((sizeof(double) * (long)start.Parameters.Count) + CandidateFramingBytes);
        return algorithm.Population <= most
            ? algorithm
            : throw new ForecastingException(
                Codes.LimitExceeded,
                $"A generation must fit in one 4 MB message, which holds {most:N0} candidates of {start.Parameters.Count:N0} parameters. Make the population smaller.",
                Fault.LimitExceeded
            )
            {
                Field = "start.population",
            };
    }
}
