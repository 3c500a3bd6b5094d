using System.Globalization;
using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Hosting;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>The report of <c>backtest</c>.</summary>
internal static class BacktestReport
{
    /// <summary>A clock change gives a lead that few forecasts have, whose error would show as a spike.</summary>
    private const double LeastShareOfLead = 0.1;

    private static readonly Dictionary<string, string> s_glossary = new()
    {
        ["mape"] = "the mean absolute error, in % of the actual",
        ["mae"] = "the mean absolute error",
        ["rmse"] = "the root mean squared error",
        ["bias"] = "the mean of actual less forecast",
        ["peak_mape"] = "the error in the size of the day's peak, in %",
        ["peak_hours"] = "the error in its hour",
        ["pinball"] = "the quantiles' loss, in % of the mean actual; lower is better",
        ["coverage"] = "the % of outcomes between the outermost quantiles",
        ["ia"] = "Willmott's index of agreement; 1 is perfect",
        ["mase"] = "the MAE over that of a naive forecast of the history",
        ["skill"] = "how far the MAE lies below a naive forecast's, in %",
        ["dm_p"] = "the Diebold-Mariano p-value; under 0.05, the gap to the best method is unlikely to be chance",
    };

    public static Report Of(PlanRun run)
    {
        var (methods, task) = (run.Results.Scores.OrderBy(method => method.Scores.Mae).ToList(), run.Plan.Task);
        if (methods is not [var best, ..])
        {
            return new("Backtest", ["No forecast could be scored. The findings say why."], []);
        }

        var bySeries = run
            .Results.Forecasts.Where(forecast => forecast.Method == best.Method)
            .GroupBy(forecast => forecast.SeriesId)
            .ToList();
        return new(
            $"Backtest of {(task == ForecastTask.Holidays ? "holiday" : Words.Of(task))} forecasts",
            Lead(run, methods),
            [
                new(
                    "Methods compared",
                    ScoreTables.Compared(methods, task).Select(table => table with { Note = Glossary(table) })
                ),
                new(
                    "Where the errors are",
                    [
                        task == ForecastTask.Annual
                            ? ErrorsBy(methods, "lead", "years ahead")
                            : ErrorsBy(methods, "lead", "hours ahead", leastShare: LeastShareOfLead),
                        ErrorsBy(methods, "hour", "hour of the day"),
                        ErrorsBy(methods, "month", "month", Scale.Month),
                        Calibration(methods, run.Plan.QuantileLevels),
                        ScoreTables.Compared(methods, "day-type") with
                        {
                            Title = "By kind of day",
                        },
                        ScoreTables.Compared(methods, "holiday") with
                        {
                            Title = "By holiday",
                        },
                        .. bySeries.Count > 1
                            ? [ScoreTables.Compared(methods, "series") with { Title = "By series" }]
                            : Array.Empty<Table>(),
                    ]
                ),
                new(
                    $"Forecasts by {best.Method}, and what happened",
                    [
                        .. bySeries
                            .Take(Report.MostSeries)
                            .Select(series => Outcomes(new(run.Read, series.Key), [.. series])),
                        .. Report.LeftOut(bySeries.Count),
                    ]
                ),
            ]
        );
    }

    private static string Glossary(Table table) =>
        string.Join(
            ' ',
            table.Columns.Where(s_glossary.ContainsKey).Select(column => $"{column}: {s_glossary[column]}.")
        );

    private static IEnumerable<string> Lead(PlanRun run, List<MethodScores> ranked)
    {
        var (best, scores, levels) = (ranked[0].Method, ranked[0].Scores, run.Plan.QuantileLevels);
        var unit = run.Read.Parts.Select(part => part.Series.Unit).Distinct().ToList() is [var shared] ? shared : "";
        yield return ranked is [_, var next, ..]
            ? $"{best} came closest, with a mean absolute error of {Error(scores)} against {Error(next.Scores)} for {next.Method}."
            : $"{best} had a mean absolute error of {Error(scores)}.";

        var inPercent = ranked.Where(method => method.Scores.HasMapePercent).MinBy(method => method.Scores.MapePercent);
        string?[] more =
        [
            $"That is over {scores.Count:N0} forecast{(scores.Count == 1 ? "" : "s")}, {Period(run)}.",
            ranked.ElementAtOrDefault(1) is not { } second ? null
            : second.VersusBest is not { } test
                ? "The origins are too few, or the forecasts too alike, to tell whether the gap is chance."
            : test.PValue >= 0.05 ? "The gap could be chance."
            : test.Statistic > 0 ? "The gap is unlikely to be chance."
            : null,
            inPercent is not null && inPercent.Scores.MapePercent < scores.MapePercent
                ? $"In percent, {inPercent.Method} came closest, with {inPercent.Scores.MapePercent:0.00}%."
                : null,
            scores.HasCoveragePercent
                ? $"The {(levels[^1] - levels[0]) * 100:0.#}% range of {best} held {scores.CoveragePercent:0}% of the outcomes."
                : null,
            run.Results.Findings.FirstOrDefault(finding => finding.Code == Codes.ActualWeather)?.Message,
        ];
        yield return string.Join(' ', more.OfType<string>());

        string Error(Scores of) =>
            Report.Amount(of.Mae, unit) + (of.HasMapePercent ? $" ({of.MapePercent:0.00}%)" : "");
    }

    /// <summary>From the first year or day scored to the last.</summary>
    private static string Period(PlanRun run)
    {
        var forecasts = run.Results.Forecasts;
        var years = forecasts
            .SelectMany(forecast => forecast.Years)
            .Where(year => year.HasActualLoad)
            .Select(year => year.Year)
            .ToList();
        var days = forecasts
            .SelectMany(forecast =>
                forecast
                    .Holidays.Where(day => day.HasActualLoad)
                    .Select(Report.DateOf)
                    .Concat(
                        forecast
                            .Hours.Where(hour => hour.HasActualLoad)
                            .Select(hour => Report.Local(forecast.TimeZone, hour.StartTime))
                    )
            )
            .ToList();

        // The last origins' hours may reach past the last date, and are not scored there.
        var scored = days.Distinct()
            .Where(day => string.CompareOrdinal($"{day:yyyy-MM-dd}", 0, run.Plan.Last, 0, run.Plan.Last.Length) <= 0)
            .ToList();
        return years.Count > 0
            ? Report.Span($"{years.Min()}", $"{years.Max()}")
            : Report.Days(scored.Min(), scored.Max());
    }

    private static Chart ErrorsBy(
        List<MethodScores> methods,
        string dimension,
        string axis,
        Scale scale = Scale.Whole,
        double leastShare = 0
    ) =>
        new(
            $"MAPE by {axis}, in %",
            scale == Scale.Whole ? axis : "",
            scale,
            [
                .. methods.Select(
                    (method, index) =>
                    {
                        var groups = method
                            .Groups.Where(group => group.Dimension == dimension && group.Scores.HasMapePercent)
                            .ToList();
                        var fewest = leastShare * groups.Select(group => group.Scores.Count).DefaultIfEmpty().Max();
                        var points = groups
                            .Where(group => group.Scores.Count >= fewest)
                            .Select(group =>
                                (double.Parse(group.Label, CultureInfo.InvariantCulture), group.Scores.MapePercent)
                            );
                        return new Trace(method.Method, Mark.Line, Chart.ColorOf(index), points.Order());
                    }
                ),
            ]
        );

    private static Chart Calibration(List<MethodScores> methods, IList<double> levels) =>
        new(
            "Calibration: outcomes below each quantile, in %",
            "quantile",
            Scale.Number,
            [
                new("ideal", Mark.Dashes, Chart.Grey, [(0, 0), (100, 100)]),
                .. methods.Select(
                    (method, index) =>
                        new Trace(
                            method.Method,
                            Mark.Line,
                            Chart.ColorOf(index),
                            levels.Zip(method.ShareBelowQuantiles, (level, share) => (level * 100, share * 100))
                        )
                ),
            ]
        )
        {
            Note = "A line flatter than the ideal means that the bands are too narrow.",
        };

    private static Chart Outcomes(HistoryCharts history, List<Forecast> forecasts)
    {
        var (first, unit) = (forecasts[0], Report.In(history.Unit));
        if (first.Task == ForecastTask.Annual)
        {
            var fan = Fan.Of(
                first.QuantileLevels,
                first.Years.Select(year => ((double)year.Year, year.Load, (IList<double>)year.Quantiles))
            );
            return new(
                $"{first.SeriesId}: the forecast from the first origin{unit}",
                "",
                Scale.Whole,
                [.. fan, history.Years()]
            )
            {
                Wide = true,
            };
        }

        if (first.Task == ForecastTask.Holidays)
        {
            var days = forecasts
                .SelectMany(forecast => forecast.Holidays)
                .Where(day => day.HasActualLoad)
                .Select(day => (day.ActualLoad, day.Load))
                .ToList();
            return new(
                $"{first.SeriesId}: each holiday's forecast peak{unit}",
                "actual peak",
                Scale.Number,
                [
                    new("ideal", Mark.Dashes, Chart.Grey, days.Select(day => (day.ActualLoad, day.ActualLoad)).Order()),
                    new("forecast", Mark.Dots, Chart.Blue, days),
                ]
            );
        }

        // Where horizons overlap, an hour's latest forecast is the one shown.
        var hours = forecasts
            .SelectMany(forecast => forecast.Hours)
            .Where(hour => hour.HasActualLoad)
            .Reverse()
            .DistinctBy(hour => hour.StartTime)
            .OrderBy(hour => hour.StartTime)
            .TakeLast(14 * 24)
            .ToList();
        return new(
            $"{first.SeriesId}: the last {hours.Count} hours scored{unit}",
            "",
            Scale.Time,
            [
                .. Fan.Of(
                    first.QuantileLevels,
                    hours.Select(hour => (history.At(hour.StartTime), hour.Load, (IList<double>)hour.Quantiles))
                ),
                new(
                    "actual",
                    Mark.Line,
                    Chart.Ink,
                    hours.Select(hour => (history.At(hour.StartTime), hour.ActualLoad))
                ),
            ]
        )
        {
            Wide = true,
        };
    }
}
