using System.Globalization;
using Forecasting.V1;
using Google.Protobuf.Collections;

namespace Forecasting.Cli;

/// <summary>The report of <c>backtest</c>.</summary>
internal static class BacktestReport
{
    private const string Glossary = "mape, pinball, coverage and skill are percentages. bias is actual less forecast. coverage is the share of outcomes between the outermost quantiles. "
        + "skill is how far the MAE lies below a naive forecast's. A dm_p under 0.05 means that the gap to the best method is unlikely to be chance.";

    public static Report Of(PlanRun run)
    {
        var (methods, task) = (run.Results.Scores.OrderBy(method => method.Scores.Mae).ToList(), run.Plan.Task);
        if (methods is not [var best, ..])
        {
            return new("Backtest", ["No forecast could be scored. The findings say why."], []);
        }

        var bySeries = run.Results.Forecasts.Where(forecast => forecast.Method == best.Method).GroupBy(forecast => forecast.SeriesId).ToList();
        return new($"Backtest of {(task == ForecastTask.Holidays ? "holiday" : Words.Of(task))} forecasts", [Sentence(methods, run.Plan.QuantileLevels)],
        [
            new("Methods compared", [ScoreTables.Overall(methods, task), Glossary]),
            new("Where the errors are",
            [
                ErrorsBy(methods, "lead", task == ForecastTask.Annual ? "years ahead" : "hours ahead"),
                ErrorsBy(methods, "hour", "hour of the day"),
                ErrorsBy(methods, "month", "month"),
                Calibration(methods, run.Plan.QuantileLevels),
                ScoreTables.Grouped(methods, "day-type") with { Title = "By kind of day" },
                ScoreTables.Grouped(methods, "holiday") with { Title = "By holiday" },
            ]),
            new($"Forecasts by {best.Method}, and what happened", [.. bySeries.Take(Report.MostSeries).Select(series => Outcomes(new(run.Read, series.Key), [.. series])), .. Report.LeftOut(bySeries.Count)]),
        ]);
    }

    private static string Sentence(List<MethodScores> ranked, RepeatedField<double> levels)
    {
        var (best, scores) = (ranked[0].Method, ranked[0].Scores);
        return $"{best} {(ranked.Count > 1 ? "came closest, with" : "had")} a mean error of {Error(scores)} over {scores.Count:N0} forecasts"
            + (ranked is [_, var next, ..] ? $", against {Error(next.Scores)} for {next.Method}." : ".")
            + (scores.HasCoveragePercent ? $" Its {(levels[^1] - levels[0]) * 100:0.#}% range held {scores.CoveragePercent:0}% of the outcomes." : "");

        static string Error(Scores scores) => scores.HasMapePercent ? $"{scores.MapePercent:0.00}%" : Table.Rounded(scores.Mae);
    }

    private static Chart ErrorsBy(List<MethodScores> methods, string dimension, string axis) => new($"MAPE by {axis}, in %", axis, Scale.Whole,
    [
        .. methods.Select((method, index) => new Trace(method.Method, Mark.Line, Chart.ColorOf(index), method.Groups
            .Where(group => group.Dimension == dimension && group.Scores.HasMapePercent)
            .Select(group => (double.Parse(group.Label, CultureInfo.InvariantCulture), group.Scores.MapePercent)).Order())),
    ]);

    private static Chart Calibration(List<MethodScores> methods, IList<double> levels) => new("Calibration: outcomes below each quantile, in %", "quantile", Scale.Number,
    [
        new("ideal", Mark.Dashes, Chart.Grey, [(0, 0), (100, 100)]),
        .. methods.Select((method, index) => new Trace(method.Method, Mark.Line, Chart.ColorOf(index), levels.Zip(method.ShareBelowQuantiles, (level, share) => (level * 100, share * 100)))),
    ])
    { Note = "A line flatter than the ideal means that the bands are too narrow." };

    private static Chart Outcomes(HistoryCharts history, List<Forecast> forecasts)
    {
        var (first, unit) = (forecasts[0], Report.In(history.Unit));
        if (first.Task == ForecastTask.Annual)
        {
            var fan = Fan.Of(first.QuantileLevels, first.Years.Select(year => ((double)year.Year, year.Load, (IList<double>)year.Quantiles)));
            return new($"{first.SeriesId}: the forecast from the first origin{unit}", "", Scale.Whole, [.. fan, history.Years()]) { Wide = true };
        }

        if (first.Task == ForecastTask.Holidays)
        {
            var days = forecasts.SelectMany(forecast => forecast.Holidays).Where(day => day.HasActualLoad).Select(day => (day.ActualLoad, day.Load)).ToList();
            return new($"{first.SeriesId}: each holiday's forecast peak{unit}", "actual peak", Scale.Number,
                [new("ideal", Mark.Dashes, Chart.Grey, days.Select(day => (day.ActualLoad, day.ActualLoad)).Order()), new("forecast", Mark.Dots, Chart.Blue, days)]);
        }

        // Where horizons overlap, an hour's latest forecast is the one shown.
        var hours = forecasts.SelectMany(forecast => forecast.Hours).Where(hour => hour.HasActualLoad).Reverse().DistinctBy(hour => hour.StartTime).OrderBy(hour => hour.StartTime).TakeLast(14 * 24).ToList();
        return new($"{first.SeriesId}: the last {hours.Count} hours scored{unit}", "", Scale.Time,
        [
            .. Fan.Of(first.QuantileLevels, hours.Select(hour => (history.At(hour.StartTime), hour.Load, (IList<double>)hour.Quantiles))),
            new("actual", Mark.Line, Chart.Ink, hours.Select(hour => (history.At(hour.StartTime), hour.ActualLoad))),
        ])
        { Wide = true };
    }
}
