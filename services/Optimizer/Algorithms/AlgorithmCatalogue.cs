using Forecasting.Series.Problems;
using Forecasting.V1;
using static Forecasting.Optimizer.Searches.SearchSpace;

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
        if (FaultOf(start, name) is { } fault)
        {
            throw fault;
        }

        var algorithm = ByName[name](start);
        var candidateBytes = (sizeof(double) * (long)start.Parameters.Count) + CandidateFramingBytes;
        var most = MessageBytes / candidateBytes;
        if (algorithm.Population > most)
        {
            var message =
                $"A generation must fit in one 4 MB message, which holds {most:N0} candidates of "
                + $"{start.Parameters.Count:N0} parameters. Make the population smaller.";
            throw new ForecastingException(Codes.LimitExceeded, message, Fault.LimitExceeded)
            {
                Field = "start.population",
            };
        }

        return algorithm;
    }

    private static ForecastingException? FaultOf(SearchStart start, string name) =>
        start switch
        {
            _ when !ByName.ContainsKey(name) => Invalid(
                "algorithm",
                $"There is no algorithm '{name}'. {Suggestion.For(name, ByName.Keys)}"
            ),
            { Population: not 0 and < FewestMembers } => Invalid(
                "population",
                $"A population needs at least {FewestMembers} members. Leave it 0 for the default."
            ),
            { Iterations: < 0 } => Invalid(
                "iterations",
                "The iterations cannot be negative. Leave them 0 for the default."
            ),
            { Budget: < 0 } => Invalid("budget", "The budget cannot be negative. Leave it 0 for no limit."),
            { ReplayedGenerations: < 0 } => Invalid(
                "replayed_generations",
                "The generations to replay cannot be negative."
            ),
            { TargetCost: double.NaN } => Invalid("target_cost", "The target must be a number."),
            { Breeding: not null } when name != "ga" => Invalid(
                "breeding",
                $"Only ga breeds; leave `breeding` unset for {name}."
            ),
            _ => null,
        };
}
