using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Cli.Planning;
using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>The report of <c>annual</c>.</summary>
internal static class AnnualReport
{
    private const string Caveat =
        "A p90 has a 10% chance of being exceeded in its year, from every cause that shows in the history. It is not a "
        + "weather-normalised 90/10 peak: no weather enters this forecast, and no new load but the additions listed.";

    /// <param name="run">What was forecast.</param>
    /// <param name="tablesOf">Lays out some forecasts.</param>
    public static Report Of(PlanRun run, Func<IReadOnlyList<Forecast>, ForecastTables> tablesOf)
    {
        var all = run
            .Results.Forecasts.GroupBy(forecast => forecast.SeriesId)
            .Select(scenarios => new SeriesYears(run, [.. scenarios]))
            .ToList();
        var wording = all[0].Wording;
        var years = run.Results.Forecasts.SelectMany(forecast => forecast.Years).Select(year => year.Year).ToList();
        var title = $"Forecast of the {wording.What}, {wording.Label(years.Min())} to {wording.Label(years.Max())}";
        var ratings = new Section(
            "Ratings",
            [AssumptionTables.ReadableRatings(run.Results, "p50", "p90") with { Title = "" }]
        );
        var inputs = new Section(
            "Assumptions",
            AssumptionTables.Sheets(run.Plan.Assumptions).Select(sheet => sheet.Table)
        );
        var sections = all.Take(Report.MostSeries)
            .SelectMany(series => Sections(run, series, tablesOf(series.Scenarios)));
        if (all is [var only])
        {
            return new(title, Sentences(only), [.. sections, ratings, inputs]);
        }

        var lead = $"{all.Count:N0} series are forecast, each from its own history.";
        var overview = new Section(
            "In brief",
            [Table.Of(["answer"], all, series => [string.Join(' ', Sentences(series))])]
        );
        return new(title, [lead, .. Report.LeftOut(all.Count)], [overview, ratings, .. sections, inputs]);
    }

    /// <summary>The last year, how it compares with the last known one, and how the years between get there.</summary>
    private static IEnumerable<string> Sentences(SeriesYears series)
    {
        var forecast = series.Base;
        var wording = series.Wording;
        var first = forecast.Years[0];
        var last = forecast.Years[^1];
        var amounts = Report.Amounts(forecast, last.Load, last.Quantiles);
        var subject = Report.Subject($"the {wording.What}", forecast.SeriesId);
        yield return $"{subject} is forecast at {amounts} in {wording.Label(last.Year)}.";

        // A parent may have no years of its own.
        if (series.Known.LastOrDefault(year => year.HasLoad && year.Year < first.Year) is not { } known)
        {
            yield break;
        }

        var comparison = Report.Comparison(known.Load, last.Load, last.Year - known.Year);
        var knownAmount = Report.Amount(known.Load, forecast.Unit);
        yield return $"That is {comparison} the {knownAmount} of {wording.Label(known.Year)}, the last known.";

        if ((first.Load - known.Load) * (last.Load - first.Load) < 0)
        {
            var start = $"at {Report.Amount(first.Load, forecast.Unit)} in {wording.Label(first.Year)}";
            yield return first.Load < known.Load
                ? $"The forecast starts lower, {start}, and rises from there."
                : $"The forecast starts higher, {start}, and falls from there.";
        }
    }

    private static IEnumerable<Section> Sections(PlanRun run, SeriesYears series, ForecastTables tables)
    {
        var forecast = series.Base;
        var id = forecast.SeriesId;
        var fit = run.Results.Fits.First(fit => fit.SeriesId == id);
        var values = ForecastTables.Readable(Labelled(tables.Values(ForecastTask.Annual), series.Wording));
        yield return new(Report.Subject("forecast", id), [Years(series, new(run.Read, id), fit), Caveat, .. values]);
        yield return new(
            Report.Subject("model", id),
            [.. FitSummary.Of(fit, forecast: null), Residuals(fit, forecast.Unit), ForecastCharts.Convergence(fit)]
        );
    }

    private static Table Labelled(Table table, AnnualWording wording)
    {
        var column = table.Columns.ToList().IndexOf("year");
        return table with
        {
            Rows = table.Rows.Select(
                object?[] (row) => [.. row[..column], wording.Label((int)row[column]!), .. row[(column + 1)..]]
            ),
        };
    }

    private static Chart Years(SeriesYears series, HistoryCharts history, Fit fit)
    {
        var fitted = Trace.Of("fitted", Mark.Dashes, Chart.Red, fit.Report.FittedYears, year =>
            (year.Year, year.FittedLoad)
        );
        var others = series
            .Scenarios.Skip(1)
            .Select(
                (other, index) =>
                    Trace.Of(other.Scenario, Mark.Line, Chart.ColorOf(index + 2), other.Years, year =>
                        (year.Year, year.Load)
                    )
            );
        var title = $"The {series.Wording.What}, past and forecast{Report.In(series.Base.Unit)}";
        var chart = Chart.OverYears(title, [.. Fan.OfYears(series.Base), .. others, fitted, history.Years()]).Widened();
        return series.Wording.Label(0).Contains('/', StringComparison.Ordinal)
            ? chart.Noted("Each value is drawn at the year in which its period starts.")
            : chart;
    }

    private static Chart Residuals(Fit fit, string unit)
    {
        var errors = Trace.Of("error", Mark.Stems, Chart.Blue, fit.Report.FittedYears, year =>
            (year.Year, year.ActualLoad - year.FittedLoad)
        );
        return Chart
            .OverYears($"Actual less fitted{Report.In(unit)}", [errors])
            .Noted("Errors on the years fitted flatter any model. A backtest does not.");
    }

    /// <summary>One series' known years, and its forecast under each scenario, the base first.</summary>
    private sealed class SeriesYears(PlanRun run, List<Forecast> scenarios)
    {
        public List<Forecast> Scenarios => scenarios;

        public Forecast Base => scenarios[0];

        public List<YearValue> Known { get; } =
        [.. run.Read.Parts.Where(part => part.Series.Id == scenarios[0].SeriesId).SelectMany(part => part.Years)];

        public AnnualWording Wording =>
            new(run.Read.Options.Year ?? new(), Base, Known.Exists(year => year.PeakTime is not null));
    }
}
