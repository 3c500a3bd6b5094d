using Forecasting.Optimizer.Searches;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Optimizer.Tests.Searches;

public sealed class SearchRunTests
{
    private static SearchDimension Unit =>
        new()
        {
            Real = new() { Low = 0, High = 1 },
        };

    [Fact]
    public void Each_kind_of_parameter_covers_its_domain_evenly()
    {
        SearchDimension[] space =
        [
            new()
            {
                Whole = new() { Low = 1, High = 3 },
            },
            new()
            {
                LogScaled = new() { Low = 1e-4, High = 1 },
            },
            new() { Categorical = new() { Names = { "oak", "ash" } } },
        ];
        using var run = new SearchRun(new() { Parameters = { space }, Population = 3_000 }, Limits.Default);

        var sample = run.Ask()!.Candidates;

        Assert.Equal([1, 2, 3], sample.Select(x => x.Values[0]).Distinct().Order());
        Assert.InRange(sample.Count(x => x.Values[0] == 3), 900, 1_100);
        Assert.InRange(sample.Count(x => x.Values[1] < 1e-2), 1_400, 1_600);
        Assert.Equal([0, 1], sample.Select(x => x.Values[2]).Distinct().Order());
    }

    [Fact]
    public void A_candidate_listed_as_failed_loses_whatever_its_cost_and_a_target_ends_the_search()
    {
        using var run = new SearchRun(
            new()
            {
                Parameters = { Unit },
                Population = 4,
                TargetCost = 2,
            },
            Limits.Default
        );
        var generation = run.Ask()!;

        run.Tell(
            new()
            {
                Costs = { 0, 2, 3, 4 },
                Failed = { 0 },
                CandidatesHash = generation.CandidatesHash,
            }
        );

        Assert.Null(run.Ask());
        Assert.Equal(
            new()
            {
                Best = generation.Candidates[1],
                Cost = 2,
                Evaluations = 4,
                Failures = 1,
                StopReason = StopReason.TargetReached,
            },
            run.Outcome
        );
    }

    [Fact]
    public void The_wrong_number_of_costs_is_refused()
    {
        using var run = new SearchRun(new() { Parameters = { Unit } }, Limits.Default);
        var hash = run.Ask()!.CandidatesHash;

        Assert.Equal(
            "INVALID_COSTS",
            Assert.Throws<ForecastingException>(() => run.Tell(new() { Costs = { 1 }, CandidatesHash = hash })).Reason
        );
    }

    [Fact]
    public void Bad_searches_name_their_field()
    {
        (string Field, SearchStart Start)[] cases =
        [
            ("parameters", new()),
            ("parameters[0]", new() { Parameters = { new SearchDimension() } }),
            (
                "parameters[1]",
                new()
                {
                    Parameters =
                    {
                        Unit,
                        new SearchDimension
                        {
                            Real = new() { Low = 1, High = double.NaN },
                        },
                    },
                }
            ),
            (
                "parameters[0]",
                new()
                {
                    Parameters =
                    {
                        new SearchDimension
                        {
                            LogScaled = new() { Low = 0, High = 1 },
                        },
                    },
                }
            ),
            (
                "parameters[0]",
                new()
                {
                    Parameters =
                    {
                        new SearchDimension
                        {
                            Whole = new() { Low = 0.5, High = 2 },
                        },
                    },
                }
            ),
            ("parameters[0]", new() { Parameters = { new SearchDimension { Categorical = new() } } }),
            ("algorithm", new() { Parameters = { Unit }, Algorithm = "cukoo" }),
            ("population", new() { Parameters = { Unit }, Population = 1 }),
            ("population", new() { Parameters = { Unit }, Population = int.MaxValue }),
            ("budget", new() { Parameters = { Unit }, Budget = -1 }),
            (
                "breeding",
                new()
                {
                    Parameters = { Unit },
                    Breeding = new() { EliteShare = 0.6, MutationShare = 0.6 },
                }
            ),
        ];

        Assert.All(cases, bad =>
            Assert.Equal(
                $"start.{bad.Field}",
                Assert.Throws<ForecastingException>(() => new SearchRun(bad.Start, Limits.Default)).Field
            )
        );
    }

    [Fact]
    public void The_largest_search_fits_in_one_message_and_a_larger_one_names_the_limit()
    {
        var start = new SearchStart { Parameters = { Enumerable.Repeat(Unit, 10_000) }, Population = 52 };
        using var run = new SearchRun(start, Limits.Default);

        Assert.InRange(new MinimizeResponse { Generation = run.Ask() }.CalculateSize(), 4_000_000, 4 << 20);
        start.Parameters.Add(Unit);
        Assert.Contains(
            "OptimizerDimensions",
            Assert.Throws<ForecastingException>(() => new SearchRun(start, Limits.Default)).Message
        );
    }
}
