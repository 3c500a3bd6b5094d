using Forecasting.Models.Annual;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Methods;
using Forecasting.Models.Outlooks;
using Forecasting.Models.Planning;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Hierarchies;

/// <summary>Annual forecasts of a hierarchy. A parent is its members' sum times a coincidence factor.</summary>
public sealed class AnnualHierarchy : IHierarchyRuns
{
    private readonly Hierarchy _hierarchy;
    private readonly BacktestPlan _plan;
    private readonly Dictionary<string, AnnualSeries> _loads;
    private readonly List<LoadSeries> _unmetered = [];

    /// <summary>The first year forecast, which the member with the newest load sets for all.</summary>
    private readonly int _origin;

    /// <exception cref="ForecastingException">A member has no years, or the plan does not suit a hierarchy.</exception>
    public AnnualHierarchy(Hierarchy hierarchy, IEnumerable<LoadSeries> series, BacktestPlan plan)
    {
        Coincidence.Check(hierarchy, plan.Assumptions, plan.Levels);
        _hierarchy = hierarchy;
        _plan = plan;
        _loads = series
            .Where(one => hierarchy.Contains(one.Info.Id))
            .ToDictionary(
                one => one.Info.Id,
                one => one as AnnualSeries ?? throw ModelFactory.Unsuited(ForecastTask.Annual, one)
            );
        var leaves = _loads.Values.Where(one => !hierarchy.IsParent(one.Info.Id)).ToList();
        _origin = plan.Origin?.InUtc().Year ?? leaves.Max(one => one.FirstYear + one.LoadCount);
        var firstYear = leaves.Min(one => one.FirstYear);
        Years = [.. Enumerable.Range(firstYear, Math.Max(0, _origin - firstYear))];
        foreach (var id in hierarchy.Parents.Where(id => !_loads.ContainsKey(id)))
        {
            var info = _loads[hierarchy.Under(id).First().Child].Info with { Id = id };
            _loads[id] = new(info, firstYear, [.. Years.Select(year => SumOf(id, year))]);
            _unmetered.Add(_loads[id]);
        }
    }

    public IReadOnlyList<LoadSeries> Unmetered => _unmetered;

    public IReadOnlyList<Finding> Findings => [];

    /// <summary>The years before the origin.</summary>
    private int[] Years { get; }

    private Instant Origin => Instant.FromUtc(_origin, 1, 1, 0, 0);

    public BacktestPlan PlanFor(string id) => _hierarchy.Contains(id) ? _plan with { Origin = Origin } : _plan;

    public Dictionary<string, ForecastingException> AddParents(string method, Dictionary<string, MethodRun> runs)
    {
        var refusals = new Dictionary<string, ForecastingException>();
        foreach (var id in _hierarchy.Parents)
        {
            try
            {
                runs[id] = Run(id, method, runs);
            }
            catch (ForecastingException refusal)
            {
                refusals[id] = refusal;
            }
        }

        return refusals;
    }

    private double SumOf(string id, int year) =>
        Coincidence
            .MembersIn(_hierarchy, id, year, Season.Year)
            .Select(row => row.Weight * _loads[row.Child][year])
            .DefaultIfEmpty(double.NaN)
            .Sum();

    private MethodRun Run(string id, string method, Dictionary<string, MethodRun> runs)
    {
        var factor = _unmetered.Contains(_loads[id])
            ? double.NaN
            : Coincidence.FactorOf(Years.Select(year => _loads[id][year] / SumOf(id, year)));
        var histories = _hierarchy
            .Under(id)
            .Where(row => row.Last.Year >= _origin)
            .DefaultIfEmpty(_hierarchy.Under(id).First())
            .Select(row => Array.ConvertAll(Years, year => row.Weight * _loads[row.Child][year]));
        var coincidence = new Coincidence(
            double.IsNaN(factor) ? 1 : factor,
            Coincidence.DiversityOf(histories, perYear: 1)
        );
        var rating = _plan.Assumptions.For(id).Rating;
        var forecasts = _plan
            .Assumptions.Scenarios.Select(
                (scenario, index) => Forecast(id, index, coincidence, runs) with { Scenario = scenario }
            )
            .ToList();
        var report = new ModelReport
        {
            Formula = $"L = {coincidence.Factor:F4} × weighted sum of members",
            Parameters =
            [
                ("coincidence factor", $"{coincidence.Factor:F4}"),
                ("spread over members' sum", $"{coincidence.Diversity:F2}"),
            ],
            Findings = [Account(id, factor)],
        };
        return new(method, report, [.. forecasts.Select(forecast => (Origin, (LoadForecast)forecast))])
        {
            Ratings = rating is { } limit ? [.. forecasts.Select(forecast => RatingOf(id, limit, forecast))] : [],
        };
    }

    private Finding Account(string id, double factor)
    {
        if (double.IsFinite(factor))
        {
            return Finding.Info(
                Codes.CoincidenceFactor,
                $"'{id}' is forecast as {factor:F4} times its members' sum, as in its last years."
            );
        }

        var message =
            $"'{id}' has no years of its own beside its members', so it is their plain sum. "
            + "That is right for energy, and overstates a peak: give its own peaks, or the members' hours.";
        var isEnergy = _loads[id].Info.Unit.EndsWith('h');
        return new(Codes.CoincidenceUnknown, isEnergy ? Severity.Info : Severity.Warning, message);
    }

    private RatingYears RatingOf(string id, double rating, AnnualForecast forecast) =>
        RatingYears.Of(
            id,
            forecast.Scenario,
            rating,
            [
                .. forecast.Years.Select(year =>
                    (
                        year.Year,
                        year.Load,
                        year.Load + (Band.Z90 * Coincidence.DeviationOf(year.Quantiles, _plan.Levels))
                    )
                ),
            ]
        );

    private AnnualForecast Forecast(
        string id,
        int scenario,
        Coincidence coincidence,
        Dictionary<string, MethodRun> runs
    )
    {
        var rating = _plan.Assumptions.For(id).Rating;
        var years = Enumerable.Range(_origin, _plan.HorizonYears).Select(YearOf).ToList();
        var last = Years.LastOrDefault(year => double.IsFinite(_loads[id][year]));
        return new(years, [])
        {
            GrowthPercent = AnnualForecaster.GrowthPercent(_loads[id][last], years[^1].Load, years[^1].Year - last),
        };

        YearForecast YearOf(int year)
        {
            var members = Coincidence
                .MembersIn(_hierarchy, id, year, Season.Year)
                .ConvertAll(row => (row.Weight, Member(row.Child, year)));
            if (members.Count == 0)
            {
                throw Coincidence.Missing(id, $"it has no members in {year}");
            }

            var load = coincidence.Sum(members, member => member.Load);
            double[] quantiles =
            [
                .. _plan.Levels.Values.Select(
                    (_, q) => coincidence.Quantile(members, member => member.Load, member => member.Quantiles[q])
                ),
            ];
            return new(year, load, quantiles)
            {
                Additions = coincidence.Additions(members, member => member.Additions),
                ExceedProbability = Coincidence.ChanceOver(rating, load, quantiles, _plan.Levels),
            };
        }

        YearForecast Member(string child, int year) =>
            runs.TryGetValue(child, out var run)
                ? ((AnnualForecast)run.Forecasts[scenario].Forecast).Years[year - _origin]
                : throw Coincidence.Missing(id, $"there is none for '{child}'");
    }
}
