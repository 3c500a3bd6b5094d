using Forecasting.Models.Methods;
using Forecasting.Models.Planning;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Annual;

/// <summary>An annual forecast under a planner's assumptions. Without any, it is the method's own.</summary>
internal sealed class AnnualScenarios
{
    /// <summary>The draws over which the additions that may not be built are combined.</summary>
    private const int Draws = 1_000;

    private readonly SeriesAssumptions _assumptions;
    private readonly AnnualSeries _history;
    private readonly AnnualModel _model;
    private readonly int _horizon;
    private readonly int _seed;
    private readonly DriverRegression? _drivers;
    private readonly double? _givenGrowth;

    /// <summary>Fits a method to a history from which the additions already built have been taken.</summary>
    /// <exception cref="ForecastingException">
    /// The series does not suit the method, or the assumptions do not suit it.
    /// </exception>
    public AnnualScenarios(
        IAnnualMethod method,
        AnnualSeries history,
        SeriesAssumptions assumptions,
        int lastYear,
        FitContext context
    )
    {
        _assumptions = assumptions;
        _history = Years.Trim(history);
        _horizon = lastYear - _history.LastYear;
        _seed = context.Seed;
        var built = AdditionsOf(Assumptions.Base);
        var own = _history.Load.Select(
            (load, index) => load - built.Sum(addition => addition.ExpectedSizeOn(MiddleOf(_history.FirstYear + index)))
        );
        var fit = AnnualForecaster.Fit(method, _history with { Load = [.. own] }, context);
        _model = (AnnualModel)fit.Model;

        var findings = new List<Finding>(fit.Report.Findings);
        var hasDrivers = assumptions.Drivers.Names.Count > 0;
        var isDriven = hasDrivers || assumptions.All.GrowthPercent is not null;
        if (isDriven && ReasonToIgnoreDrivers(method) is { } reason)
        {
            findings.Add(Finding.Warning(Codes.InputUnused, reason));
        }
        else if (isDriven)
        {
            _givenGrowth = assumptions.All.GrowthPercent is { } percent ? Math.Log(1 + (percent / 100)) : null;
            findings.AddRange(assumptions.Drivers.Check(assumptions.All.Scenarios, _history.LastYear, lastYear));
            var logs = _model.History with
            {
                Load = Array.ConvertAll(LevelBreaks.Restate(Years.Interpolate(_model.History.Load)), Math.Log),
            };
            _drivers = hasDrivers ? new(logs, assumptions.Drivers, assumptions.All.Elasticities) : null;
        }

        var additions = assumptions.All.Scenarios.SelectMany(AdditionsOf);
        findings.AddRange(
            additions
                .SelectMany(addition => addition.CheckSize(_history.Load.Where(double.IsFinite).Average(Math.Abs)))
                .Distinct()
        );
        Report = fit.Report with { Parameters = [.. fit.Report.Parameters, .. Parameters()], Findings = findings };
    }

    public ModelReport Report { get; }

    public AnnualForecast Forecast(string scenario, QuantileLevels levels)
    {
        var model = ModelOf(scenario);
        var gross = AnnualForecaster.Forecast(model, _horizon, levels) with { Scenario = scenario };
        if (AdditionsOf(scenario).Count == 0 && _assumptions.Rating is null)
        {
            return gross;
        }

        var years = NetYears(scenario).ConvertAll(year => year.ToForecast(levels, _assumptions.Rating));
        return gross with
        {
            Years = years,
            GrowthPercent = AnnualForecaster.GrowthPercent(_history.Load[^1], years[^1].Load, _horizon),
        };
    }

    /// <summary>
    /// When the p50 and the p90 first pass the series' rating, from a year on. Null without a rating.
    /// </summary>
    public RatingYears? Rating(string scenario, int firstYear)
    {
        if (_assumptions.Rating is not { } rating)
        {
            return null;
        }

        var peaks = NetYears(scenario)
            .Where(year => year.Year >= firstYear)
            .Select(year => (year.Year, year.Quantile(0.5), year.Quantile(0.9)));
        return RatingYears.Of(_history.Info.Id, scenario, rating, [.. peaks]);
    }

    /// <summary>
    /// The date of a year's peak is not known, so an addition counts if it is in service halfway through.
    /// </summary>
    private static LocalDate MiddleOf(int year) => new(year, 7, 1);

    private IReadOnlyList<Addition> AdditionsOf(string scenario) =>
        _assumptions.Additions(scenario, MiddleOf(_history.LastYear).PlusDays(1));

    private string? ReasonToIgnoreDrivers(IAnnualMethod method)
    {
        if (!method.TakesDrivers)
        {
            return $"The method {method.Name} extends the load's own past, "
                + "and ignores drivers and a given growth. Use auto.";
        }

        return _model.History.Load.Any(load => load <= 0)
            ? "The series has a zero or negative year, so it has no rate of growth, and drivers and a given "
                + "growth are ignored."
            : null;
    }

    private IEnumerable<(string, string)> Parameters()
    {
        if (_givenGrowth is not null)
        {
            yield return (
                "growth carried on",
                $"{_assumptions.All.GrowthPercent:+0.##;-0.##;0}% a year, as given, undamped"
            );
        }

        foreach (var parameter in _drivers?.Parameters ?? [])
        {
            yield return parameter;
        }
    }

    private AnnualModel ModelOf(string scenario) =>
        _drivers is null && _givenGrowth is null
            ? _model
            : _model with
            {
                OwnRule = new DrivenRule(this, _drivers?.Departure(scenario) ?? (_ => 0)),
            };

    private List<NetYear> NetYears(string scenario)
    {
        var additions = AdditionsOf(scenario);
        var draws = additions.Select(addition => addition.DrawOutcomes(Draws, _seed)).ToList();
        var gross = AnnualForecaster.Distributions(ModelOf(scenario), _horizon, findings: []);
        return [.. gross.Select((distribution, index) => NetYearOf(_history.LastYear + index + 1, distribution))];

        NetYear NetYearOf(int year, YearDistribution distribution)
        {
            var sizes = additions.Zip(draws, (addition, outcomes) =>
            {
                var byOutcome = addition.Outcomes.Select(outcome => addition.SizeOn(MiddleOf(year), outcome)).ToList();
                return (addition.Name, Array.ConvertAll(outcomes, outcome => byOutcome[outcome]));
            });
            return new(year, distribution, [.. sizes]);
        }
    }

    /// <summary>The fitted rule, with its growth taken over by the drivers or by the caller.</summary>
    private sealed class DrivenRule(AnnualScenarios owner, Func<int, double> departure) : IAnnualRule
    {
        public double[] FittedValues(double[] load) => owner._model.Rule.FittedValues(load);

        public IReadOnlyList<YearDistribution> Forecast(double[] load, int horizon) =>
            [
                .. owner
                    ._model.Rule.Forecast(load, horizon)
                    .Select((own, index) => Driven(own, load[^1], ahead: index + 1)),
            ];

        public byte[] Save() =>
            throw new NotSupportedException("Drivers are given with each forecast, and not stored.");

        private YearDistribution Driven(YearDistribution own, double lastLoad, int ahead)
        {
            var year = owner._history.LastYear + ahead;
            if (owner._givenGrowth is { } given)
            {
                return own with { Load = lastLoad * Math.Exp((given * ahead) + departure(year)) };
            }

            // A fall by fixed amounts may have ended at zero, which has no logarithm.
            var trend = Math.Log(Math.Max(own.Load / lastLoad, 0.01));
            var growth = owner._drivers!.Growth(year, trend) + departure(year);
            return new(lastLoad * Math.Exp(growth), Math.Sqrt(owner._drivers.Variance(year))) { IsRelative = true };
        }
    }
}
