using Forecasting.Models.Backtesting;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Hierarchies;

/// <summary>
/// Forecasts a hierarchy from the bottom up. The caller runs each series that is no parent, with the plan given here,
/// and this adds the parents.
/// </summary>
public interface IHierarchyRuns
{
    /// <summary>The parents that have no meter, with their children's sum as their load.</summary>
    IReadOnlyList<LoadSeries> Unmetered { get; }

    /// <summary>What concerns all the members.</summary>
    IReadOnlyList<Finding> Findings { get; }

    /// <summary>The plan for a series that is no parent.</summary>
    BacktestPlan PlanFor(string id);

    /// <summary>Adds the parents' runs to one method's others.</summary>
    /// <returns>Why each parent that has no run has none.</returns>
    Dictionary<string, ForecastingException> AddParents(string method, Dictionary<string, MethodRun> runs);
}
