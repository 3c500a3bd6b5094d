using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>The report of <c>backtest</c>.</summary>
internal static class BacktestReport
{
    /// <summary>A clock change gives a lead that few forecasts have, whose error would show as a spike.</summary>
    private const double LeastShareOfLead = 0.1;

    private const double Significance = 0.05;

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
        var ranked = run.Results.Scores.OrderBy(method => method.Scores.Mae).ToList();
        if (ranked is not [var best, ..])
        {
            return new("Backtest", ["No forecast could be scored. The findings say why."], []);
        }

        var task = run.Plan.Task;
        var bySeries = run
            .Results.Forecasts.Where(forecast => forecast.Method == best.Method)
            .GroupBy(forecast => forecast.SeriesId)
            .ToList();
        var compared = ScoreTables.Compared(ranked, task).Select(table => table with { Note = Glossary(table) });
        var outcomes = bySeries
            .Take(Report.MostSeries)
            .Select(series => BacktestCharts.Outcomes(new(run.Read, series.Key), [.. series]));
        return new(
            $"Backtest of {(task == ForecastTask.Holidays ? "holiday" : Words.Of(task))} forecasts",
            [Winner(run, ranked), string.Join(' ', Evidence(run, ranked))],
            [
                new("Methods compared", compared),
                new("Where the errors are", Breakdowns(run.Plan, ranked, bySeries.Count)),
                new($"Forecasts by {best.Method}, and what happened", [.. outcomes, .. Report.LeftOut(bySeries.Count)]),
            ]
        );
    }

    private static string Glossary(Table table)
    {
        var entries = table.Columns.Where(s_glossary.ContainsKey).Select(column => $"{column}: {s_glossary[column]}.");
        return string.Join(' ', entries);
    }

    private static IEnumerable<object> Breakdowns(BacktestPlan plan, List<MethodScores> methods, int seriesCount)
    {
        yield return plan.Task == ForecastTask.Annual
            ? BacktestCharts.ErrorsBy(methods, "lead", "years ahead")
            : BacktestCharts.ErrorsBy(methods, "lead", "hours ahead", leastShare: LeastShareOfLead);
        yield return BacktestCharts.ErrorsBy(methods, "hour", "hour of the day");
        yield return BacktestCharts.ErrorsBy(methods, "month", "month", Scale.Month);
        yield return BacktestCharts.Calibration(methods, plan.QuantileLevels);
        yield return ScoreTables.Compared(methods, "day-type").Titled("By kind of day");
        yield return ScoreTables.Compared(methods, "holiday").Titled("By holiday");
        if (seriesCount > 1)
        {
            yield return ScoreTables.Compared(methods, "series").Titled("By series");
        }
    }

    private static string Winner(PlanRun run, List<MethodScores> ranked)
    {
        var units = run.Read.Parts.Select(part => part.Series.Unit).Distinct().ToList();
        var unit = units.Count == 1 ? units[0] : "";
        var best = ranked[0];
        if (ranked is not [_, var second, ..])
        {
            return $"{best.Method} had a mean absolute error of {Error(best.Scores)}.";
        }

        return $"{best.Method} came closest, with a mean absolute error of {Error(best.Scores)} "
            + $"against {Error(second.Scores)} for {second.Method}.";

        string Error(Scores scores) =>
            Report.Amount(scores.Mae, unit) + (scores.HasMapePercent ? $" ({scores.MapePercent:0.00}%)" : "");
    }

    /// <summary>The sentences that say what the winner's lead rests on.</summary>
    private static IEnumerable<string> Evidence(PlanRun run, List<MethodScores> ranked)
    {
        var scores = ranked[0].Scores;
        yield return $"That is over {scores.Count:N0} forecast{(scores.Count == 1 ? "" : "s")}, {Period(run)}.";
        if (ranked.Count > 1 && Chance(ranked[1].VersusBest) is { } chance)
        {
            yield return chance;
        }

        var inPercent = ranked.Where(method => method.Scores.HasMapePercent).MinBy(method => method.Scores.MapePercent);
        if (inPercent is not null && inPercent.Scores.MapePercent < scores.MapePercent)
        {
            yield return $"In percent, {inPercent.Method} came closest, with {inPercent.Scores.MapePercent:0.00}%.";
        }

        if (scores.HasCoveragePercent)
        {
            var range = Report.Range(run.Plan.QuantileLevels);
            yield return $"The {range} of {ranked[0].Method} held {scores.CoveragePercent:0}% of the outcomes.";
        }

        if (run.Results.Findings.FirstOrDefault(finding => finding.Code == Codes.ActualWeather) is { } actualWeather)
        {
            yield return FlagWording.Of(actualWeather.Message);
        }
    }

    private static string? Chance(TestResult? secondVersusBest) =>
        secondVersusBest switch
        {
            null => "The origins are too few, or the forecasts too alike, to tell whether the gap is chance.",
            { PValue: >= Significance } => "The gap could be chance.",
            { Statistic: > 0 } => "The gap is unlikely to be chance.",
            _ => null,
        };

    /// <summary>From the first year or day scored to the last.</summary>
    private static string Period(PlanRun run)
    {
        var forecasts = run.Results.Forecasts;
        var years = forecasts.SelectMany(forecast => forecast.Years).Where(year => year.HasActualLoad).ToList();
        if (years.Count > 0)
        {
            return Report.Span($"{years.Min(year => year.Year)}", $"{years.Max(year => year.Year)}");
        }

        // The last origins' hours may reach past the last date, and are not scored there.
        var last = run.Plan.Last;
        var scored = forecasts
            .SelectMany(DaysWithActuals)
            .Distinct()
            .Where(day => string.CompareOrdinal($"{day:yyyy-MM-dd}", 0, last, 0, last.Length) <= 0)
            .ToList();
        return Report.Days(scored.Min(), scored.Max());
    }

    private static IEnumerable<DateTime> DaysWithActuals(Forecast forecast)
    {
        var holidays = forecast.Holidays.Where(day => day.HasActualLoad).Select(Report.DateOf);
        var hours = forecast.Hours.Where(hour => hour.HasActualLoad);
        return holidays.Concat(hours.Select(hour => Report.Local(forecast.TimeZone, hour.StartTime).Date));
    }
}
