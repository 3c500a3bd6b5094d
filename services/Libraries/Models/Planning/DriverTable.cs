using Forecasting.Series.Data;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Planning;

/// <summary>One series' drivers, by scenario and year.</summary>
internal sealed class DriverTable(IReadOnlyList<DriverValue> rows)
{
    /// <summary>A driver that moves by more than this factor in a year has probably changed its unit.</summary>
    private const double LargestYearlyFactor = 1.5;

    private readonly ILookup<string, DriverValue> _byName = rows.ToLookup(row => row.Name, Assumptions.Names);

    public IReadOnlyList<string> Names { get; } = [.. rows.Select(row => row.Name).Distinct(Assumptions.Names)];

    /// <summary>
    /// The logarithm of each driver under a scenario, whose missing years are the base's. Years that both lack are
    /// interpolated.
    /// </summary>
    public IReadOnlyList<AnnualSeries> Logs(string scenario) =>
        [
            .. Names
                .Select(name => Given(name, scenario))
                .Select(given => given with { Load = Years.Interpolate(given.Load) }),
        ];

    /// <summary>
    /// Checks that every driver runs from one year to another, and says what was assumed or looks wrong.
    /// </summary>
    /// <exception cref="ForecastingException">A driver starts too late, or ends too early.</exception>
    public IEnumerable<Finding> Check(IReadOnlyList<string> scenarios, int firstYear, int lastYear)
    {
        var findings = new List<Finding>();
        foreach (var name in Names)
        {
            RequireYears(name, firstYear, lastYear);
            findings.AddRange(Gaps(Given(name, Assumptions.Base), lastYear));
            findings.AddRange(
                scenarios.SelectMany(scenario => Leaps(Given(name, scenario), scenario, lastYear)).Take(1)
            );
            findings.AddRange(scenarios.SelectMany(scenario => EndsEarly(name, scenario, lastYear)));
        }

        return findings;
    }

    private static IEnumerable<Finding> Gaps(AnnualSeries logs, int lastYear)
    {
        var missing = Enumerable
            .Range(logs.FirstYear, logs.Count)
            .Where(year => year <= lastYear && double.IsNaN(logs[year]))
            .ToList();
        if (missing.Count > 0)
        {
            var message =
                $"The driver {logs.Info.Id} has no value for {missing.Count} of its years, the first {missing[0]}. "
                + "It is taken to grow at a steady rate between those given.";
            yield return Finding.Info(Codes.YearsInterpolated, message) with
            {
                Years = missing,
            };
        }
    }

    private static IEnumerable<Finding> Leaps(AnnualSeries given, string scenario, int lastYear)
    {
        var logs = given with { Load = Years.Interpolate(given.Load) };
        for (var year = logs.FirstYear + 1; year <= Math.Min(logs.LastYear, lastYear); year++)
        {
            if (Math.Abs(logs[year] - logs[year - 1]) > Math.Log(LargestYearlyFactor))
            {
                var message =
                    $"The driver {logs.Info.Id} goes from {Math.Exp(logs[year - 1]):G6} to "
                    + $"{Math.Exp(logs[year]):G6} in "
                    + $"{year}, in the scenario {scenario}. It was kept; check that its past and future have one unit.";
                yield return Finding.Warning(Codes.DriverDoubtful, message) with
                {
                    Years = [year],
                };
            }
        }
    }

    private IEnumerable<Finding> EndsEarly(string name, string scenario, int lastYear)
    {
        var ownLast = _byName[name]
            .Where(row => Assumptions.Names.Equals(row.Scenario, scenario))
            .Max(row => (int?)row.Year);
        if (ownLast < lastYear)
        {
            var message =
                $"The scenario {scenario} has no {name} after {ownLast}, so the base's values follow from then on.";
            yield return Finding.Warning(Codes.DriverDoubtful, message);
        }
    }

    private void RequireYears(string name, int firstYear, int lastYear)
    {
        var years = _byName[name]
            .Where(row => Assumptions.Names.Equals(row.Scenario, Assumptions.Base))
            .Select(row => row.Year)
            .ToList();
        var message = years switch
        {
            [] => $"The driver {name} has no values in the base scenario. "
                + "Give its past and future with the scenario left empty.",
            _ when years.Max() < lastYear =>
                $"The driver {name} ends in {years.Max()}, and the forecast runs to {lastYear}. "
                    + $"Give it from {years.Max() + 1} to {lastYear} in the base scenario, or shorten `horizon_years`.",
            _ when years.Min() > firstYear =>
                $"The driver {name} starts in {years.Min()}. Give it from {firstYear}, the last year of load, "
                    + "or earlier.",
            _ => null,
        };
        if (message is not null)
        {
            throw new ForecastingException(Codes.DriverTooShort, message) { Field = "plan.assumptions.drivers" };
        }
    }

    private AnnualSeries Given(string name, string scenario)
    {
        var values = _byName[name]
            .Where(row =>
                Assumptions.Names.Equals(row.Scenario, scenario)
                || Assumptions.Names.Equals(row.Scenario, Assumptions.Base)
            )
            .OrderBy(row => !Assumptions.Names.Equals(row.Scenario, scenario))
            .ThenBy(row => row.Series.Length == 0)
            .DistinctBy(row => row.Year)
            .ToDictionary(row => row.Year, row => Math.Log(row.Value));
        var first = values.Keys.Min();
        var years = Enumerable.Range(first, values.Keys.Max() - first + 1);
        return new(new(name), first, [.. years.Select(year => values.GetValueOrDefault(year, double.NaN))]);
    }
}
