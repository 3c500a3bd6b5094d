using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Cli.Planning;
using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>The report of <c>outlook</c>, laid out as a filing.</summary>
internal static class OutlookReport
{
    private const string Method =
        "The load of each clock hour is modelled on temperature and the calendar, as a share of a weather-free level. "
        + "That level is carried forward, and every year of past weather is run through the model, moved by up to two "
        + "weeks either way, with the model's own past errors. Additions are laid over each simulated year hour by "
        + "hour. Peaks and energy are taken within each simulated year, and their quantiles across them.";

    private const string Limits =
        "Past weather stands for future weather, with no allowance for a warming climate. The response to weather is "
        + "that of recent years: heat pumps or more air conditioning would change it, and count only as additions.";

    public static Report Of(OutlookRun run)
    {
        var all = SeriesOutlook.Of(run);
        var years = run.Results.OutlookPeriods.Select(period => period.Year).ToList();
        var title = $"Long-term outlook of peak load and energy, {years.Min()} to {years.Max()}";
        var ratings = new Section(
            "Ratings",
            [AssumptionTables.ReadableRatings(run.Results, "50/50", "90/10") with { Title = "" }]
        );
        var details = all.Take(Report.MostSeries).SelectMany(series => Sections(series, run, named: all.Count > 1));
        var inputs = AssumptionTables.Sheets(run.Plan.Assumptions).Select(sheet => sheet.Table);
        var assumptions = new Section("Method and assumptions", [Method, Limits, .. inputs]);
        if (all is [var only])
        {
            return new(
                title,
                [.. OutlookView.Sentences(only), .. Spread(only), .. Rating(run.Results)],
                [.. details, ratings, assumptions]
            );
        }

        var lead = $"{all.Count:N0} series are forecast, each from its own history and weather.";
        var overview = new Section("In brief", [OutlookView.Overview(all)]);
        return new(
            title,
            [lead, .. Rating(run.Results), .. Report.LeftOut(all.Count)],
            [overview, ratings, .. details, assumptions]
        );
    }

    private static IEnumerable<string> Spread(SeriesOutlook series)
    {
        var last = series
            .Scenarios.Select(scenario => series.Coming(SeriesOutlook.Year, Measure.Peak, scenario)[^1])
            .OrderBy(peak => peak.WeatherP50)
            .ToList();
        if (last is [var low, .., var high])
        {
            yield return $"Across {last.Count} scenarios the 50/50 of {low.Year} runs "
                + $"from {Report.Amount(low.WeatherP50, "")} ({low.Scenario}) "
                + $"to {Report.Amount(high.WeatherP50, series.History.Unit)} ({high.Scenario}).";
        }
    }

    private static IEnumerable<string> Rating(Results results)
    {
        var rated = results.Ratings.Where(rating => rating.Scenario == SeriesOutlook.Base).ToList();
        var first = rated.Where(rating => rating.HasFirstYearP90).MinBy(rating => rating.FirstYearP90);
        if (first is not null)
        {
            var ordinary = first.HasFirstYearP50
                ? $", and the 50/50 in {first.FirstYearP50}"
                : "; the 50/50 stays under it";
            yield return $"{Report.Subject("the 90/10", first.SeriesId)} first passes the rating "
                + $"of {Report.Amount(first.Rating, "")} in {first.FirstYearP90}{ordinary}.";
        }
        else if (rated.Count > 0)
        {
            yield return "In the base scenario, no 90/10 peak passes its rating.";
        }
    }

    private static IEnumerable<Section> Sections(SeriesOutlook series, OutlookRun run, bool named)
    {
        var charts = new OutlookCharts(series);
        var seasons = series.History.Seasons.Select(season => season.Name).ToList();
        var bridge = new OutlookBridge(series);
        var hours = run
            .Results.OutlookHours.Where(month => month.SeriesId == series.Id && month.Scenario == SeriesOutlook.Base)
            .ToList();
        var fit = run.Results.Fits.First(fit => fit.SeriesId == series.Id);
        Measure[] measures = [Measure.Peak, Measure.Energy];
        return
        [
            Section(
                "Peaks",
                [
                    charts.Fan(SeriesOutlook.Year, Measure.Peak).Widened(),
                    OutlookView.Key,
                    series.Peaks(SeriesOutlook.Year),
                    .. seasons.Select(season => charts.Fan(season, Measure.Peak)),
                    .. seasons.Select(season => series.Peaks(season)),
                ]
            ),
            Section("Energy", [charts.Fan(SeriesOutlook.Year, Measure.Energy).Widened(), series.Energy()]),
            Section("Scenarios", [.. measures.Select(charts.Scenarios), .. measures.Select(series.ByScenario)]),
            Section(
                "From today's peak to the last year's",
                [bridge.Chart(), bridge.Table(), .. measures.Select(measure => series.Additions(measure))]
            ),
            Section("Change since the previous forecast", [.. measures.Select(charts.Previous), Changes(series)]),
            Section("The typical year", charts.TypicalYear(hours)),
            Section("History in normal weather", [History(series)]),
            Section("Model", FitSummary.Of(fit, forecast: null)),
        ];

        Section Section(string heading, IEnumerable<object> blocks) =>
            new(named ? $"{series.Id}: {char.ToLowerInvariant(heading[0])}{heading[1..]}" : heading, blocks);
    }

    private static Table History(SeriesOutlook series)
    {
        var periods = series
            .History.Seasons.Select(season => (season.Name, Measure.Peak))
            .Append((SeriesOutlook.Year, Measure.Energy))
            .ToList();
        var columns = periods.SelectMany(period =>
            new[] { SeriesOutlook.Title(period.Item1, period.Item2).ToLowerInvariant(), "normalised" }
        );
        var table = Table.Of(["year", .. columns], series.History.Periods.GroupBy(past => past.Year), year =>
        {
            var cells = periods.Select(period => year.FirstOrDefault(past => (past.Period, past.Measure) == period));
            return [$"{year.Key}", .. cells.SelectMany(past => new double?[] { past?.Actual, past?.Normalised })];
        });
        return table with
        {
            Note =
                "A normalised peak is the 50/50 at that year's level. "
                + "A season is listed under the year in which it starts.",
        };
    }

    private static Table Changes(SeriesOutlook series)
    {
        var periods = series.History.Seasons.Select(season => season.Name).Prepend(SeriesOutlook.Year);
        var matched = periods
            .SelectMany(period => series.Coming(period, Measure.Peak))
            .Concat(series.Coming(SeriesOutlook.Year, Measure.Energy))
            .Where(period => period.HasPrevious);
        return Table.Of(["median of", "year", "previous", "now", "change", "change in %"], matched, period =>
            [
                SeriesOutlook.Title(period.Period, period.Measure).ToLowerInvariant(),
                series.Label(period.Period, period.Year),
                period.Previous,
                period.Forecast,
                period.Forecast - period.Previous,
                period.Previous == 0 ? null : $"{100 * ((period.Forecast / period.Previous) - 1):+0.0;-0.0;0.0}",
            ]
        );
    }
}
