using Forecasting.Models.Outlooks.Fitting;
using Forecasting.Models.Outlooks.Simulation;
using Forecasting.Models.Planning;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Outlooks;

/// <summary>
/// Forecasts a series for years ahead, by running every year of past weather through an hourly model times a forecast
/// level (Hong, Wilson and Xie, 2014; Hyndman and Fan, 2010).
/// </summary>
public sealed class OutlookForecaster
{
    /// <summary>The shares of the progress that the fit and the history take.</summary>
    private const double FitShare = 0.2;
    private const double HistoryShare = 0.2;

    /// <summary>An origin further than this after the last load is probably a slip.</summary>
    private const int MostYearsWithoutLoad = 10;

    private readonly OutlookPlan _plan;
    private readonly ParallelOptions _parallel;
    private readonly SeriesAssumptions _assumptions;
    private readonly History _history;
    private readonly AdditionShapes _shapes;
    private readonly ClockDays _gross;
    private readonly Paths _paths;
    private readonly DriverRegression? _drivers;
    private readonly List<Finding> _findings = [];

    /// <summary>Fits the model to what was known at the plan's origin.</summary>
    /// <exception cref="ForecastingException">
    /// The series does not suit an outlook, or the assumptions do not suit it.
    /// </exception>
    public OutlookForecaster(LoadSeries series, OutlookPlan plan, ParallelOptions parallel)
    {
        _plan = plan;
        _parallel = parallel;
        _assumptions = plan.Assumptions.For(series.Info.Id);
        _history = new(HoursOf(series), plan);
        FirstYear = plan.Origin ?? _history.LastWholeYear + 1;
        Seasons = plan.Seasons.Count > 0 ? plan.Seasons : DefaultSeasons();
        _findings.AddRange(_history.Findings);
        _findings.AddRange(CheckOrigin());

        _shapes = new(_history, plan.Assumptions);
        _findings.AddRange(_shapes.Check([.. plan.Assumptions.Scenarios.SelectMany(AdditionsOf)]));
        _findings.AddRange(_assumptions.Drivers.Check(plan.Assumptions.Scenarios, _history.LastWholeYear, LastYear));

        _gross = _shapes.LoadWithout(AdditionsOf(Assumptions.Base));
        Model = OutlookModel.Fit(_history, _gross, plan.Assumptions.GrowthPercent, parallel);
        _paths = new(Model, plan.Paths, plan.Seed);
        if (_assumptions.Drivers.Names.Count > 0)
        {
            _drivers = new(Model.YearlyLevels(), _assumptions.Drivers, plan.Assumptions.Elasticities);
        }
    }

    public int FirstYear { get; }

    public int LastYear => FirstYear + _plan.HorizonYears - 1;

    public IReadOnlyList<Season> Seasons { get; }

    internal OutlookModel Model { get; }

    /// <summary>Normalises the history and simulates every scenario.</summary>
    /// <param name="progress">Hears the share that is done, from 0 to 1.</param>
    public Outlook Forecast(Action<double> progress)
    {
        progress(FitShare);
        var past = new Simulator(
            Model,
            _paths,
            day => LevelPath.Past(Model, day),
            AdditionsOf(Assumptions.Base),
            _shapes
        );
        var normaliser = new NormalisedHistory(past, _gross);
        var history = normaliser.Of(Seasons, _parallel);
        progress(FitShare + HistoryShare);

        var names = _plan.Assumptions.Scenarios;
        var yearsDone = 0;
        var scenarios = names.Select(name => Forecast(name, YearDone)).ToList();
        var report = new OutlookAccount(Model, _plan, _drivers, Seasons).Report(
            _findings,
            normaliser.YearsWithGaps,
            UsesIrradiance()
        );
        return new(FirstYear, Seasons, history, scenarios, report);

        void YearDone()
        {
            yearsDone++;
            progress(double.Lerp(FitShare + HistoryShare, 1, yearsDone / (double)(names.Count * _plan.HorizonYears)));
        }
    }

    internal Simulator SimulatorOf(string scenario) =>
        new(Model, _paths, new LevelPath(Model, _drivers, scenario, LastYear).On, AdditionsOf(scenario), _shapes);

    internal static HourlySeries HoursOf(LoadSeries series) =>
        (series as HourlySeries)?.ToHours()
        ?? throw new ForecastingException(
            Codes.WrongResolution,
            $"The series '{series.Info.Id}' does not hold hours, and an outlook needs hourly load with temperature. "
                + "Use `FORECAST_TASK_ANNUAL` for yearly values."
        );

    /// <summary>Years are simulated one at a time, and only their summaries are kept.</summary>
    private ScenarioOutlook Forecast(string scenario, Action yearDone)
    {
        var simulator = SimulatorOf(scenario);
        var typicalYear = new TypicalYear(Seasons, _history.Unit);
        Season[] reported = [.. Seasons.Prepend(Season.Year).Concat(Season.Months)];
        var periods = new List<PeriodOutlook>();
        var hours = new List<MonthOfHours>();
        for (var year = FirstYear; year <= LastYear; year++)
        {
            var simulated = simulator.Year(year, Seasons, _parallel);
            var summaries = new PeriodOutlook[reported.Length][];
            Parallel.For(0, reported.Length, _parallel, k =>
                summaries[k] = [.. simulated.Summarise(reported[k], _plan.Levels, _assumptions.Rating)]
            );
            var ofYear = summaries.SelectMany(summary => summary).ToList();
            var months = _plan.IncludesProfile ? typicalYear.Next(simulated, ofYear) : [];
            if (_plan.IncludesHours)
            {
                Parallel.For(0, months.Count, _parallel, k =>
                    months[k] = simulated.WithQuantiles(months[k], simulated.Months[k], _plan.Levels)
                );
            }

            periods.AddRange(ofYear);
            hours.AddRange(months);
            yearDone();
        }

        return new(scenario, periods, hours, RatingOf(scenario, periods));
    }

    private RatingYears? RatingOf(string scenario, List<PeriodOutlook> periods)
    {
        var peaks = periods
            .Where(period => period.Period == Season.Year && period.Measure == LoadMeasure.Peak)
            .Select(peak => (peak.Year, peak.WeatherOnly.P50, peak.WeatherOnly.P90));
        return _assumptions.Rating is { } rating
            ? RatingYears.Of(_history.Info.Id, scenario, rating, [.. peaks])
            : null;
    }

    private IReadOnlyList<Addition> AdditionsOf(string scenario) =>
        _assumptions.Additions(scenario, LocalDays.FromDayNumber(_history.End));

    private IReadOnlyList<Season> DefaultSeasons() => _history.Weather.IsSouthern ? Season.Southern : Season.Northern;

    private bool UsesIrradiance() =>
        _shapes.UsesIrradiance
        && _plan.Assumptions.Scenarios.SelectMany(AdditionsOf).Any(addition => addition.Kind == AdditionKinds.Solar);

    private IEnumerable<Finding> CheckOrigin()
    {
        var yearsWithout = FirstYear - _history.LastWholeYear - 1;
        var ends = $"The load of '{_history.Info.Id}' ends on {LocalDays.FromDayNumber(_history.End - 1).Iso()}";
        if (yearsWithout > MostYearsWithoutLoad)
        {
            throw new ForecastingException(
                Codes.DataTooOld,
                $"{ends}, too long before {FirstYear}. Add newer load, or move `origin_year`."
            );
        }

        var message = $"{ends}, so the years before {FirstYear} are forecast too, and left out. Add the load between.";
        return yearsWithout > 0 ? [Finding.Warning(Codes.StaleData, message)] : [];
    }
}
