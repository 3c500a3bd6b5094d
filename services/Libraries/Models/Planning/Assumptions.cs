using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Planning;

/// <summary>A driver of the load, such as GDP, in one year. An empty series means every series.</summary>
public sealed record DriverValue(
    string Name,
    int Year,
    double Value,
    string Scenario = Assumptions.Base,
    string Series = ""
);

/// <summary>The total of a known new load that is in service from a date. An empty series means every series.</summary>
public sealed record AdditionStage(string Name, string Kind, LocalDate Date, double Size)
{
    public string Scenario { get; init; } = Assumptions.Base;

    public string Series { get; init; } = "";

    /// <summary>The chance that this stage is built.</summary>
    public double Probability { get; init; } = 1;
}

/// <summary>
/// The share of an addition's size that it draws in one clock hour of a month, where month 0 means all.
/// </summary>
public sealed record ShapeValue(string Name, int Month, int Hour, double Share);

/// <summary>
/// What a planner knows or assumes that the load's own history cannot tell. Names match in any letter case.
/// </summary>
public sealed record Assumptions
{
    /// <summary>The scenario that has no name of its own.</summary>
    public const string Base = "base";

    public static Assumptions None { get; } = new();

    public static StringComparer Names => StringComparer.OrdinalIgnoreCase;

    public IReadOnlyList<DriverValue> Drivers { get; init; } = [];

    /// <summary>By driver, the elasticities that are not to be estimated.</summary>
    public IReadOnlyDictionary<string, double> Elasticities { get; init; } = new Dictionary<string, double>();

    /// <summary>
    /// The yearly growth of the weather-free level, compounded and undamped, in place of an estimate.
    /// </summary>
    public double? GrowthPercent { get; init; }

    public IReadOnlyList<AdditionStage> Additions { get; init; } = [];

    public IReadOnlyList<ShapeValue> Shapes { get; init; } = [];

    /// <summary>By series, the highest peak that its equipment can carry.</summary>
    public IReadOnlyDictionary<string, double> Ratings { get; init; } = new Dictionary<string, double>();

    public Location? Location { get; init; }

    /// <summary>The base scenario, and then the others in the order in which they were first named.</summary>
    public IReadOnlyList<string> Scenarios =>
        [
            .. Drivers
                .Select(row => row.Scenario)
                .Concat(Additions.Select(row => row.Scenario))
                .Prepend(Base)
                .Distinct(Names),
        ];

    /// <summary>What a backtest must say when it is given the future of any drivers or additions.</summary>
    public IEnumerable<Finding> KnownInAdvance()
    {
        if (Drivers.Count + Additions.Count > 0)
        {
            const string Message =
                "The drivers and additions were known in advance, so errors are lower than a planner's would be.";
            yield return Finding.Info(Codes.ActualDrivers, Message);
        }
    }

    /// <summary>The part of these that concerns one series.</summary>
    public SeriesAssumptions For(string series) => new(this, series);
}
