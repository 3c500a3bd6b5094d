using Forecasting.Hosting.Contracts;
using Forecasting.Models.Planning;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;

namespace Forecasting.Trainer.Planning;

/// <summary>Maps a planner's assumptions from their contract, and what came of them back to it.</summary>
internal static class AssumptionsContract
{
    /// <exception cref="ForecastingException">
    /// A date or a year is invalid, or a name is missing or given twice.
    /// </exception>
    public static Assumptions ToAssumptions(this V1.Assumptions? given) =>
        given is null
            ? Assumptions.None
            : new()
            {
                Drivers = [.. given.Drivers.Select(ToDriver)],
                Elasticities = ByName(given.Elasticities, "elasticities"),
                GrowthPercent = given.HasGrowthPercent ? given.GrowthPercent : null,
                Additions = [.. given.Additions.Select(ToStage)],
                Shapes =
                [
                    .. given.Shapes.Select(row => new ShapeValue(
                        Named(row.Name, "shapes"),
                        row.Month,
                        row.Hour,
                        row.Share
                    )),
                ],
                Ratings = ByName(given.Ratings, "ratings"),
                Location = given.Location is { } at ? new(at.Latitude, at.Longitude) : null,
            };

    public static string ScenarioOf(string name) => name.Trim().Length == 0 ? Assumptions.Base : name.Trim();

    /// <summary>The ratings of all series and scenarios as results, the most urgent first.</summary>
    public static IEnumerable<V1.Results> ToResults(this IEnumerable<RatingYears> ratings)
    {
        foreach (var rating in RatingYears.MostUrgentFirst(ratings))
        {
            var message = new V1.RatingYears
            {
                SeriesId = rating.Series,
                Scenario = rating.Scenario,
                Rating = rating.Rating,
            };
            if (rating.FirstYearP50 is { } p50)
            {
                message.FirstYearP50 = p50;
            }

            if (rating.FirstYearP90 is { } p90)
            {
                message.FirstYearP90 = p90;
            }

            yield return new() { Ratings = { message } };
        }
    }

    private static DriverValue ToDriver(V1.DriverValue row) =>
        row.Year is >= 1 and <= TimeContract.LatestYear
            ? new(Named(row.Name, "drivers"), row.Year, row.Value, ScenarioOf(row.Scenario), row.SeriesId)
            : throw Invalid(
                "drivers",
                $"The driver {row.Name} has a value for the year {row.Year}. Give years such as 2030."
            );

    private static AdditionStage ToStage(V1.AdditionStage row) =>
        new(
            Named(row.Name, "additions"),
            row.Kind.Trim(),
            LocalDays.ParseIso(row.Date, "plan.assumptions.additions"),
            row.Size
        )
        {
            Scenario = ScenarioOf(row.Scenario),
            Series = row.SeriesId,
            Probability = row.HasProbability ? row.Probability : 1,
        };

    private static Dictionary<string, double> ByName(IEnumerable<V1.NamedValue> values, string field)
    {
        var byName = new Dictionary<string, double>(Assumptions.Names);
        foreach (var value in values)
        {
            if (!byName.TryAdd(value.Name, value.Value) && !byName[value.Name].Equals(value.Value))
            {
                throw Invalid(field, $"The {field} give '{value.Name}' two values. Keep one.");
            }
        }

        return byName;
    }

    private static string Named(string name, string field) =>
        name.Trim().Length > 0
            ? name.Trim()
            : throw Invalid(field, $"One of the {field} has no name. Give each a name.");

    private static ForecastingException Invalid(string field, string message) =>
        new(Codes.InvalidAssumptions, message) { Field = $"plan.assumptions.{field}" };
}
