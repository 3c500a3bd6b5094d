using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Cli.Reports;
using Forecasting.V1;

namespace Forecasting.Cli.Planning;

/// <summary>One series' part of an outlook's results, and its tables for people.</summary>
internal sealed class SeriesOutlook(OutlookHistory history, IReadOnlyList<OutlookPeriod> periods, IList<double> levels)
{
    public const string Base = "base";
    public const string Year = "year";

    public string Id => history.SeriesId;

    public OutlookHistory History => history;

    public IReadOnlyList<string> Scenarios { get; } = [.. periods.Select(period => period.Scenario).Distinct()];

    public IList<double> Levels => levels;

    public static List<SeriesOutlook> Of(OutlookRun run)
    {
        var periods = run.Results.OutlookPeriods.ToLookup(period => period.SeriesId);
        return
        [
            .. run.Results.OutlookHistories.Select(history => new SeriesOutlook(
                history,
                [.. periods[history.SeriesId]],
                run.Plan.QuantileLevels
            )),
        ];
    }

    public List<OutlookPeriod> Coming(string period, Measure measure, string scenario = Base) =>
        [.. periods.Where(row => row.Period == period && row.Measure == measure && row.Scenario == scenario)];

    public List<PastPeriod> Past(string period, Measure measure) =>
        [.. history.Periods.Where(row => row.Period == period && row.Measure == measure)];

    /// <summary>The unit of a measure. Energy of a load in MW is in MWh.</summary>
    public string UnitOf(Measure measure) =>
        history.Unit switch
        {
            _ when measure == Measure.Peak => history.Unit,
            [.., 'W' or 'w' or 'A'] => $"{history.Unit}h",
            _ when history.Unit.Length == 0 || history.Unit.EndsWith("wh", StringComparison.OrdinalIgnoreCase) =>
                history.Unit,
            _ => $"{history.Unit} × h",
        };

    /// <summary>A period's year as planners write it, such as 2024/25 for a winter.</summary>
    public string Label(string period, int year) =>
        Report.YearLabel(
            year,
            spansTwo: history.Seasons.Any(season => season.Name == period && season.LastMonth < season.FirstMonth)
        );

    /// <summary>A period's peaks: those that are filed, and then the range under every uncertainty.</summary>
    public Table Peaks(string period, string scenario = Base)
    {
        var table = Table.Of(
            [period, "50/50", "90/10", "hour", .. RangeColumns(), "chance over rating"],
            Coming(period, Measure.Peak, scenario),
            peak =>
                [
                    Label(period, peak.Year),
                    peak.WeatherP50,
                    peak.WeatherP90,
                    $"{peak.PeakHour:00}:00",
                    .. peak.Quantiles.Cast<object>(),
                    peak.HasExceedProbability ? $"{100 * peak.ExceedProbability:0}%" : null,
                ]
        );
        return table
            .WithoutEmptyColumns()
            .Titled($"{Title(period, Measure.Peak)}{Under(scenario)}{Report.In(history.Unit)}");
    }

    public Table Energy(string scenario = Base) =>
        Table
            .Of([Year, "normal weather", .. RangeColumns()], Coming(Year, Measure.Energy, scenario), energy =>
                [$"{energy.Year}", energy.WeatherP50, .. energy.Quantiles.Cast<object>()]
            )
            .Titled($"{Title(Year, Measure.Energy)}{Under(scenario)}{Report.In(UnitOf(Measure.Energy))}");

    /// <summary>Each year's median before additions, each addition's effect, and the median after them.</summary>
    public Table Additions(Measure measure, string scenario = Base)
    {
        var years = Coming(Year, measure, scenario);
        var additions = new AdditionColumns(years.SelectMany(year => year.Additions));
        var table = Table.Of(
            [Year, "gross", .. additions.Additions, "net"],
            additions.Additions.Count > 0 ? years : [],
            year => [$"{year.Year}", year.Gross, .. additions.Cells(year.Additions), year.Forecast]
        );
        return table.Titled(
            $"What additions do to the median {Words.Of(measure)}{Under(scenario)}{Report.In(UnitOf(measure))}"
        );
    }

    /// <summary>
    /// Each scenario's yearly 50/50 peak or energy, side by side. It has no rows where there is only the base.
    /// </summary>
    public Table ByScenario(Measure measure)
    {
        var columns = Scenarios.Select(scenario => Coming(Year, measure, scenario)).ToList();
        var table = Table.Of([Year, .. Scenarios], Scenarios.Count > 1 ? columns[0].Index() : [], year =>
            [$"{year.Item.Year}", .. columns.Select(column => (object)column[year.Index].WeatherP50)]
        );
        return table.Titled(
            $"{(measure == Measure.Peak ? "The 50/50 peak" : "Energy")} by scenario{Report.In(UnitOf(measure))}"
        );
    }

    public static string Title(string period, Measure measure) =>
        $"{(period == Year ? "Annual" : Report.Capitalised(period))} {Words.Of(measure)}";

    private IEnumerable<string> RangeColumns() => levels.Select(level => $"all-in {ForecastTables.ColumnOf(level)}");

    private string Under(string scenario) => Scenarios.Count > 1 ? $" under {scenario}" : "";
}
