using Forecasting.Models.Backtesting;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Models.Hierarchies;

/// <summary>Hourly forecasts of a hierarchy, from one origin or many.</summary>
public sealed class HierarchyBacktest : IHierarchyRuns
{
    private readonly Hierarchy _hierarchy;
    private readonly BacktestPlan _plan;
    private readonly HierarchyLoads _loads;
    private readonly List<Instant> _origins;
    private readonly List<Finding> _findings = [];

    /// <exception cref="ForecastingException">
    /// The members cannot be added up, or the plan does not suit them.
    /// </exception>
    public HierarchyBacktest(Hierarchy hierarchy, IEnumerable<LoadSeries> series, BacktestPlan plan)
    {
        _hierarchy = hierarchy;
        _plan = plan;
        _loads = new(hierarchy, series.Select(one => plan.Screen ? StrayDates.SetAside(one).Series : one));

        // The member with the newest load sets the origins, so that a late one holds up nothing.
        var leaves = _loads.All.Where(one => !hierarchy.IsParent(one.Info.Id));
        var newest = leaves.OrderByDescending(one => one.LoadEnd).ThenBy(one => one.LoadStart).First();
        _origins = HourlyBacktest.Origins(newest, plan, _findings);
    }

    public IReadOnlyList<LoadSeries> Unmetered => _loads.Unmetered;

    public IReadOnlyList<Finding> Findings => _findings;

    /// <summary>The plan for a series that is no parent. One that starts late joins after its first day.</summary>
    public BacktestPlan PlanFor(string id)
    {
        if (!_hierarchy.Contains(id))
        {
            return _plan;
        }

        var ready = _loads[id].LoadStart + Duration.FromDays(1) + _plan.DataDelay;
        var origins = _origins.FindAll(origin => origin >= ready);
        return _plan with { SharedOrigins = origins.Count > 0 ? origins : [_origins[^1]] };
    }

    /// <summary>Adds the parents' runs to one method's others, and gives each member its coincident loads.</summary>
    /// <returns>Why each parent that has no run has none.</returns>
    public Dictionary<string, ForecastingException> AddParents(string method, Dictionary<string, MethodRun> runs)
    {
        var refusals = new Dictionary<string, ForecastingException>();
        foreach (var id in _hierarchy.Parents)
        {
            var children = _hierarchy
                .Under(id)
                .Select(row => new Child(
                    row,
                    _hierarchy.IsParent(row.Child) ? null : _loads[row.Child],
                    runs.GetValueOrDefault(row.Child)
                ));
            try
            {
                runs[id] = new ParentForecaster(new(_loads[id], _loads.SumUnderMeter(id)), [.. children], _plan).Run(
                    method,
                    _origins
                );
            }
            catch (ForecastingException refusal)
            {
                refusals[id] = refusal;
            }
        }

        AddCoincidentLoads(runs);
        return refusals;
    }

    private void AddCoincidentLoads(Dictionary<string, MethodRun> runs)
    {
        var members = runs.Keys.Where(_hierarchy.Contains).ToList();
        var peaks = (
            from id in _hierarchy.Parents.Where(runs.ContainsKey)
            from issue in runs[id].Forecasts
            from day in ((HourlyForecast)issue.Forecast).Days
            select (Key: (id, issue.Origin, day.Date), day.PeakTime)
        ).ToDictionary(peak => peak.Key, peak => peak.PeakTime);
        foreach (var id in members)
        {
            var forecasts = runs[id]
                .Forecasts.Select(issue =>
                    (issue.Origin, (LoadForecast)WithCoincident(id, issue.Origin, (HourlyForecast)issue.Forecast))
                );
            runs[id] = runs[id] with { Forecasts = [.. forecasts] };
        }

        HourlyForecast WithCoincident(string id, Instant origin, HourlyForecast forecast)
        {
            var days = forecast.Days.Select(day =>
                peaks.TryGetValue((_hierarchy.TopOf(id, day.Date), origin, day.Date), out var time)
                    ? day with
                    {
                        Coincident = forecast.Load[_loads[id].Step.Between(forecast.Start, time)],
                    }
                    : day
            );
            return forecast with { Days = [.. days] };
        }
    }
}
