using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Cli.Reports;
using Forecasting.V1;

namespace Forecasting.Cli.Planning;

/// <summary>An outlook as sentences and tables, for a terminal.</summary>
internal static class OutlookView
{
    public const string Key =
        "The 50/50 is passed one year in two, and the 90/10 one year in ten, if growth is as forecast. "
        + "The all-in quantiles also allow for other growth, and for additions that may not be built.";

    private const int MostSeriesInFull = 3;

    public static IEnumerable<object> Of(OutlookRun run)
    {
        var all = SeriesOutlook.Of(run);
        var blocks = new List<object>();
        if (all.Count > MostSeriesInFull)
        {
            blocks.Add(Overview(all));
            blocks.Add("--format csv, or --output with a name in .xlsx, gives every year and season.");
        }
        else
        {
            blocks.AddRange(
                all.SelectMany(series => InFull(series, run.Results.Fits.First(fit => fit.SeriesId == series.Id)))
            );
        }

        blocks.Add(AssumptionTables.ReadableRatings(run.Results, "50/50", "90/10"));
        blocks.Add(Key);
        return blocks.Where(block => block is not Table table || table.Rows.Any());
    }

    /// <summary>
    /// The last year's peaks and energy, and how far they lie from the history's last in normal weather.
    /// </summary>
    public static IEnumerable<string> Sentences(SeriesOutlook series)
    {
        var peak = series.Coming(SeriesOutlook.Year, Measure.Peak)[^1];
        var energy = series.Coming(SeriesOutlook.Year, Measure.Energy)[^1];
        var unit = series.UnitOf(Measure.Peak);
        var subject = Report.Subject("the 50/50 peak", series.Id);
        yield return $"{subject} is forecast at {Report.Amount(peak.WeatherP50, unit)} in {peak.Year}, "
            + $"and the 90/10 at {Report.Amount(peak.WeatherP90, unit)}.";
        if (Since(series, peak) is { } sincePeak)
        {
            yield return $"The 50/50 is {sincePeak}.";
        }

        var sinceEnergy = Since(series, energy) is { } since ? $", which is {since}" : "";
        var amount = Report.Amount(energy.WeatherP50, series.UnitOf(Measure.Energy));
        yield return $"Energy is forecast at {amount}{sinceEnergy}.";
    }

    /// <summary>A row for each series, with its last year's peaks.</summary>
    public static Table Overview(IReadOnlyList<SeriesOutlook> all) =>
        Table
            .Of(["series", "unit", "last 50/50", "year", "50/50", "90/10", "energy"], all, series =>
            {
                var peak = series.Coming(SeriesOutlook.Year, Measure.Peak)[^1];
                var past = series.Past(SeriesOutlook.Year, Measure.Peak).LastOrDefault();
                var energy = series.Coming(SeriesOutlook.Year, Measure.Energy)[^1];
                return
                [
                    series.Id,
                    series.History.Unit,
                    past?.Normalised,
                    peak.Year,
                    peak.WeatherP50,
                    peak.WeatherP90,
                    energy.WeatherP50,
                ];
            })
            .WithoutEmptyColumns()
            .Titled("The last year forecast, beside the history's last in normal weather");

    private static string? Since(SeriesOutlook series, OutlookPeriod last)
    {
        if (series.Past(last.Period, last.Measure).LastOrDefault(past => past.Year < last.Year) is not { } from)
        {
            return null;
        }

        var comparison = Report.Comparison(from.Normalised, last.WeatherP50, last.Year - from.Year);
        var amount = Report.Amount(from.Normalised, series.UnitOf(last.Measure));
        return $"{comparison} the {amount} of {from.Year} in normal weather";
    }

    private static IEnumerable<object> InFull(SeriesOutlook series, Fit fit) =>
        [
            .. Sentences(series),
            .. series.History.Seasons.Select(season => series.Peaks(season.Name)),
            series.Energy(),
            series.Additions(Measure.Peak),
            series.ByScenario(Measure.Peak),
            .. FitSummary.Of(fit, forecast: null, $"Model of {series.Id}"),
        ];
}
