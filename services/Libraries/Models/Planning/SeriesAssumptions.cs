namespace Forecasting.Models.Planning;

/// <summary>
/// The assumptions that concern one series. A row that names the series outranks one that names none.
/// </summary>
public sealed class SeriesAssumptions
{
    private readonly List<AdditionStage> _stages;

    internal SeriesAssumptions(Assumptions all, string series)
    {
        All = all;
        Drivers = new([.. all.Drivers.Where(row => Concerns(row.Series))]);
        Rating = all
            .Ratings.Where(rating => Concerns(rating.Key))
            .Select(rating => (double?)rating.Value)
            .FirstOrDefault();
        _stages = [.. all.Additions.Where(row => Concerns(row.Series))];

        bool Concerns(string named) => named.Length == 0 || Assumptions.Names.Equals(named, series);
    }

    public Assumptions All { get; }

    public double? Rating { get; }

    internal DriverTable Drivers { get; }

    /// <summary>
    /// A scenario's additions, in the order in which they were first named. A scenario has the base's stages of each
    /// until the date of its own first.
    /// </summary>
    /// <param name="scenario">The scenario.</param>
    /// <param name="builtBefore">Stages dated before this are in the history, and so are certain.</param>
    internal IReadOnlyList<Addition> Additions(string scenario, NodaTime.LocalDate builtBefore)
    {
        var additions = new List<Addition>();
        foreach (var named in _stages.GroupBy(stage => stage.Name, Assumptions.Names))
        {
            var own = named.Where(stage => Assumptions.Names.Equals(stage.Scenario, scenario)).ToList();
            var inherited = named.Where(stage =>
                Assumptions.Names.Equals(stage.Scenario, Assumptions.Base)
                && own.TrueForAll(later => stage.Date < later.Date)
            );
            var stages = own.Concat(inherited)
                .OrderBy(stage => stage.Series.Length == 0)
                .DistinctBy(stage => stage.Date)
                .OrderBy(stage => stage.Date)
                .Select(stage => stage.Date < builtBefore ? stage with { Probability = 1 } : stage)
                .ToList();
            if (stages.Count > 0)
            {
                additions.Add(new(named.Key, stages));
            }
        }

        return additions;
    }
}
