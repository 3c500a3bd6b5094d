using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Planning;

/// <summary>Refuses assumptions that cannot be meant, before any work is done on them.</summary>
public static class AssumptionChecks
{
    public const int MostScenarios = 50;
    public const int MostDrivers = 20;

    /// <summary>The additions of one series. Each has a column in the results, and a pass through the paths.</summary>
    public const int MostAdditions = 100;

    /// <summary>Growth beyond this, in percent a year, is a slip of units.</summary>
    private const double FastestGrowth = 50;
    private const double LargestElasticity = 10;

    /// <summary>
    /// Checks assumptions against the series that they come with, and says what should be known of them.
    /// </summary>
    /// <exception cref="ForecastingException">
    /// One is invalid, or names a series, driver or shape that is not there.
    /// </exception>
    public static IReadOnlyList<Finding> Check(this Assumptions assumptions, IReadOnlyList<string> series)
    {
        CheckSizes(assumptions);
        CheckSeries(assumptions, series);
        CheckDrivers(assumptions);
        CheckAdditions(assumptions);
        foreach (var (name, rating) in assumptions.Ratings)
        {
            Require(
                double.IsFinite(rating) && rating > 0,
                "ratings",
                $"The rating of '{name}' is {rating}. Give a number above zero."
            );
        }

        var isOnEarth =
            assumptions.Location is not { } at || (Math.Abs(at.Latitude) <= 90 && Math.Abs(at.Longitude) <= 180);
        Require(
            isOnEarth,
            "location",
            "A `location` is a latitude from -90 to 90, and then a longitude from -180 to 180."
        );
        return [.. Remarks(assumptions, series)];
    }

    private static void CheckSizes(Assumptions assumptions)
    {
        var drivers = assumptions.Drivers.DistinctBy(row => row.Name, Assumptions.Names).Count();
        var additions = assumptions
            .Additions.GroupBy(row => row.Series, Assumptions.Names)
            .Select(rows => rows.DistinctBy(row => row.Name, Assumptions.Names).Count())
            .DefaultIfEmpty()
            .Max();
        RequireAtMost(assumptions.Scenarios.Count, MostScenarios, "scenarios");
        RequireAtMost(drivers, MostDrivers, "drivers");
        RequireAtMost(additions, MostAdditions, "additions to one series");

        static void RequireAtMost(int count, int limit, string what)
        {
            if (count > limit)
            {
                var message = $"There are {count:N0} {what}; the limit is {limit}. Join some, or split the run.";
                throw new ForecastingException(Codes.LimitExceeded, message, Fault.LimitExceeded)
                {
                    Field = "plan.assumptions",
                };
            }
        }
    }

    private static void CheckSeries(Assumptions assumptions, IReadOnlyList<string> series)
    {
        RequireKnown("drivers", assumptions.Drivers.Select(row => row.Series));
        RequireKnown("additions", assumptions.Additions.Select(row => row.Series));
        RequireKnown("ratings", assumptions.Ratings.Keys);

        void RequireKnown(string field, IEnumerable<string> named)
        {
            if (named.Except([.. series, ""], Assumptions.Names).FirstOrDefault() is { } unknown)
            {
                var advice = Suggestion.Nearest(unknown, series) is { } nearest
                    ? $"Did you mean '{nearest}'?"
                    : $"The load has: {string.Join(", ", series.Take(10))}{(series.Count > 10 ? " and more" : "")}.";
                throw Invalid(field, $"The {field} name the series '{unknown}', which is not in the load. {advice}");
            }
        }
    }

    private static void CheckDrivers(Assumptions assumptions)
    {
        if (assumptions.Drivers.FirstOrDefault(row => !double.IsFinite(row.Value) || row.Value <= 0) is { } bad)
        {
            var message =
                $"The driver {bad.Name} is {bad.Value} in {bad.Year}. "
                + "Give its level, which must be above zero, and not its rate of growth.";
            throw Invalid("drivers", message);
        }

        var repeated = assumptions
            .Drivers.GroupBy(row => (row.Year, Key(row.Name, row.Scenario, row.Series)))
            .FirstOrDefault(rows => rows.DistinctBy(row => row.Value).Count() > 1);
        if (repeated?.First() is { } twice)
        {
            var message =
                $"The driver {twice.Name} has two values for {twice.Year}. "
                + "Keep one, or give each a scenario or a series.";
            throw Invalid("drivers", message);
        }

        var names = assumptions.Drivers.Select(row => row.Name).Distinct(Assumptions.Names).ToList();
        foreach (var (name, elasticity) in assumptions.Elasticities)
        {
            var advice = names.Count == 0 ? "Give `drivers` too." : Suggestion.For(name, names);
            Require(
                names.Contains(name, Assumptions.Names),
                "elasticities",
                $"There is no driver '{name}' to have an elasticity. {advice}"
            );
            Require(
                Math.Abs(elasticity) <= LargestElasticity,
                "elasticities",
                $"The elasticity of {name} is {elasticity}. Give the percent of load for 1% of the driver, such as 0.6."
            );
        }

        Require(
            Math.Abs(assumptions.GrowthPercent ?? 0) <= FastestGrowth,
            "growth_percent",
            $"A growth of {assumptions.GrowthPercent}% a year is beyond ±{FastestGrowth}%. "
                + "Give a percentage, such as 2."
        );
    }

    private static void CheckAdditions(Assumptions assumptions)
    {
        if (
            assumptions.Shapes.FirstOrDefault(row =>
                row is not { Month: >= 0 and <= 12, Hour: >= 0 and <= 23 } || !double.IsFinite(row.Share)
            ) is
            { } cell
        )
        {
            var message =
                $"The shape '{cell.Name}' has month {cell.Month}, hour {cell.Hour} and share {cell.Share}. "
                + "Give months from 1 to 12, hours from 0 to 23, and a number for each.";
            throw Invalid("shapes", message);
        }

        var shapes = assumptions.Shapes.Select(row => row.Name).Distinct(Assumptions.Names).ToList();
        if (shapes.Intersect(AdditionKinds.BuiltIn, Assumptions.Names).FirstOrDefault() is { } taken)
        {
            throw Invalid(
                "shapes",
                $"A shape cannot be called '{taken}', which is a built-in kind. Give it another name."
            );
        }

        string[] kinds = [.. AdditionKinds.BuiltIn, .. shapes];
        foreach (var stage in assumptions.Additions)
        {
            if (Flaw(stage, kinds) is { } flaw)
            {
                throw Invalid("additions", $"The addition '{stage.Name}' of {stage.Date.Iso()} {flaw}");
            }
        }

        foreach (var stages in assumptions.Additions.GroupBy(stage => Key(stage.Name, stage.Series)))
        {
            var name = stages.First().Name;
            var hasOneKind = stages.DistinctBy(stage => stage.Kind, Assumptions.Names).Count() == 1;
            Require(
                hasOneKind,
                "additions",
                $"The addition '{name}' has several kinds. Give each kind a name of its own."
            );
            if (
                stages.GroupBy(stage => (stage.Date, Key(stage.Scenario))).FirstOrDefault(rows => rows.Count() > 1) is
                { } twice
            )
            {
                var message =
                    $"The addition '{name}' has two rows for {twice.Key.Date.Iso()}. "
                    + "A row is the total in service, so keep one.";
                throw Invalid("additions", message);
            }
        }
    }

    private static string? Flaw(AdditionStage stage, string[] kinds) =>
        stage switch
        {
            _ when !kinds.Contains(stage.Kind, Assumptions.Names) =>
                $"has the unknown kind '{stage.Kind}'. {Suggestion.For(stage.Kind, kinds)} Or name one of "
                    + "your own in `shapes`.",
            _ when !double.IsFinite(stage.Size) => "has no size. Give a number, in the load's unit.",
            { Probability: not (>= 0 and <= 1) } => $"has a probability of {stage.Probability}. Give one from 0 to 1.",
            { Size: < 0 } when Assumptions.Names.Equals(stage.Kind, AdditionKinds.Solar) =>
                "has a negative size. Give solar's capacity, whose output is taken off the load.",
            _ => null,
        };

    private static IEnumerable<Finding> Remarks(Assumptions assumptions, IReadOnlyList<string> series)
    {
        var shared = assumptions
            .Additions.Where(stage => stage.Series.Length == 0)
            .Select(stage => stage.Name)
            .Distinct()
            .ToList();
        if (series.Count > 1 && shared.Count > 0)
        {
            yield return Finding.Warning(
                Codes.AdditionAssumed,
                $"No series is named for {string.Join(", ", shared)}, so each of the {series.Count} series "
                    + "gets all of it. "
                    + "Add a series column to the additions."
            );
        }

        var unrated = series.Except(assumptions.Ratings.Keys, Assumptions.Names).ToList();
        if (assumptions.Ratings.Count > 0 && !assumptions.Ratings.ContainsKey("") && unrated.Count > 0)
        {
            var others = unrated.Count > 1 ? $" and {unrated.Count - 1} more" : "";
            yield return Finding.Warning(
                Codes.RatingMissing,
                $"There is no rating for {unrated[0]}{others}, so no year is given there."
            );
        }

        var kinds = assumptions.Additions.Select(stage => stage.Kind).ToHashSet(Assumptions.Names);
        foreach (var shape in assumptions.Shapes.Select(row => row.Name).Except(kinds, Assumptions.Names))
        {
            yield return Finding.Warning(
                Codes.InputUnused,
                $"No addition has the kind '{shape}', so that shape is not used."
            );
        }

        if (assumptions.Location is not null && !kinds.Contains(AdditionKinds.Solar))
        {
            yield return Finding.Warning(Codes.InputUnused, "There is no solar addition, so `location` is not used.");
        }
    }

    private static string Key(params string[] names) => string.Join('\n', names).ToUpperInvariant();

    private static void Require(bool condition, string field, string message)
    {
        if (!condition)
        {
            throw Invalid(field, message);
        }
    }

    private static ForecastingException Invalid(string field, string message) =>
        new(Codes.InvalidAssumptions, message) { Field = $"plan.assumptions.{field}" };
}
