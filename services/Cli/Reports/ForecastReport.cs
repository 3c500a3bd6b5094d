using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>The report of <c>hourly</c> and <c>holidays</c>.</summary>
internal static class ForecastReport
{
    /// <param name="run">What was forecast.</param>
    /// <param name="tablesOf">Lays out one forecast.</param>
    public static Report Of(PlanRun run, Func<Forecast, ForecastTables> tablesOf)
    {
        var title = run.Plan.Task == ForecastTask.Hourly ? "Hourly load forecast" : "Holiday peak forecast";
        var all = run.Results.Forecasts;
        var sections = all.Take(Report.MostSeries).SelectMany(forecast => Sections(run, forecast, tablesOf(forecast)));
        if (all is [var only])
        {
            return new(title, [Sentence(only)], sections);
        }

        var lead = $"{all.Count:N0} series are forecast, each from its own history.";
        var overview = new Section("In brief", [Table.Of(["answer"], all, forecast => [Sentence(forecast)])]);
        return new(title, [lead, .. Report.LeftOut(all.Count)], [overview, .. sections]);
    }

    private static string Sentence(Forecast forecast)
    {
        var id = forecast.SeriesId;
        if (forecast.Days.MaxBy(day => day.Load) is { } peak)
        {
            var time = LikeliestPeak(forecast, Report.Local(forecast.TimeZone, peak.PeakTime).Date);
            return $"{id} is forecast to peak at {Report.Amounts(forecast, peak.Load, peak.Quantiles)} "
                + $"on {time:dddd d MMMM yyyy}, most likely in the hour from {time:HH:mm}.";
        }

        if (forecast.Holidays is [var next, ..])
        {
            return $"{id} is forecast to peak at {Report.Amounts(forecast, next.Load, next.Quantiles)} "
                + $"on {next.Name}, {Report.DateOf(next):dddd d MMMM yyyy}.";
        }

        return $"{id} has nothing to forecast in the period asked for.";
    }

    /// <summary>The hour likeliest to be a day's peak, which need not be that of the highest forecast.</summary>
    private static DateTime LikeliestPeak(Forecast forecast, DateTime day) =>
        forecast
            .Hours.Select(hour => (Start: Report.Local(forecast.TimeZone, hour.StartTime), hour.PeakProbability))
            .Where(hour => hour.Start.Date == day)
            .MaxBy(hour => hour.PeakProbability)
            .Start;

    private static IEnumerable<Section> Sections(PlanRun run, Forecast forecast, ForecastTables tables)
    {
        var id = forecast.SeriesId;
        var history = new HistoryCharts(run.Read, id);
        var fit = run.Results.Fits.FirstOrDefault(fit => fit.SeriesId == id);
        var values = ForecastTables.Readable(tables.Values(forecast.Task));
        var dailyPeaks = tables.Days().Without("series").Titled($"Daily peaks{Report.In(forecast.Unit)}");
        IEnumerable<object> opening = forecast.Task switch
        {
            ForecastTask.Hourly => [Origin(forecast), .. ForecastCharts.Hours(forecast, history), dailyPeaks],
            _ => [Origin(forecast), .. ForecastCharts.Holidays(forecast, history)],
        };
        yield return new($"Forecast of {id}", [.. opening, .. values]);
        yield return new($"History of {id}", [history.Whole() with { Wide = false }, history.AgainstTemperature()]);

        if (fit is not null)
        {
            yield return new($"Model of {id}", [.. FitSummary.Of(fit, forecast), ForecastCharts.Convergence(fit)]);
        }
    }

    private static string Origin(Forecast forecast)
    {
        var origin = Report.Local(forecast.TimeZone, forecast.OriginTime);
        return $"It is made as of {origin:dddd d MMMM yyyy, HH:mm} ({forecast.TimeZone}), and uses no later load.";
    }
}
