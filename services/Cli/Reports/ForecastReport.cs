using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.V1;
using Google.Protobuf.Collections;

namespace Forecasting.Cli.Reports;

/// <summary>The report of <c>annual</c>, <c>hourly</c> and <c>holidays</c>.</summary>
internal static class ForecastReport
{
    private const string AnnualCaveat =
        "A p90 has a 10% chance of being exceeded in its year, from every cause that shows in the history. "
        + "It is not a weather-normalised 90/10 peak: no weather enters this forecast, "
        + "and neither does any load that is planned but not yet connected.";

    /// <param name="run">What was forecast.</param>
    /// <param name="tablesOf">Lays out one forecast.</param>
    public static Report Of(PlanRun run, Func<Forecast, ForecastTables> tablesOf)
    {
        var title = run.Plan.Task switch
        {
            ForecastTask.Annual => "Annual load forecast",
            ForecastTask.Hourly => "Hourly load forecast",
            _ => "Holiday peak forecast",
        };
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
        if (forecast.Years is [.., var year])
        {
            var amounts = Amounts(forecast, year.Load, year.Quantiles);
            return $"{id} is forecast at {amounts} in {year.Year}{Growth(forecast)}.";
        }

        if (forecast.Days.MaxBy(day => day.Load) is { } peak)
        {
            var time = LikeliestPeak(forecast, Report.Local(forecast.TimeZone, peak.PeakTime).Date);
            return $"{id} is forecast to peak at {Amounts(forecast, peak.Load, peak.Quantiles)} "
                + $"on {time:dddd d MMMM yyyy}, most likely in the hour from {time:HH:mm}.";
        }

        if (forecast.Holidays is [var next, ..])
        {
            return $"{id} is forecast to peak at {Amounts(forecast, next.Load, next.Quantiles)} "
                + $"on {next.Name}, {Report.DateOf(next):dddd d MMMM yyyy}.";
        }

        return $"{id} has nothing to forecast in the period asked for.";
    }

    private static string Growth(Forecast forecast)
    {
        var direction = forecast.GrowthPercent < 0 ? "fall" : "growth";
        return forecast.HasGrowthPercent ? $", a {direction} of {Math.Abs(forecast.GrowthPercent):0.0}% a year" : "";
    }

    /// <summary>The hour likeliest to be a day's peak, which need not be that of the highest forecast.</summary>
    private static DateTime LikeliestPeak(Forecast forecast, DateTime day) =>
        forecast
            .Hours.Select(hour => (Start: Report.Local(forecast.TimeZone, hour.StartTime), hour.PeakProbability))
            .Where(hour => hour.Start.Date == day)
            .MaxBy(hour => hour.PeakProbability)
            .Start;

    /// <summary>A load with the range between its outermost quantiles.</summary>
    private static string Amounts(Forecast forecast, double load, RepeatedField<double> quantiles)
    {
        var amount = Report.Amount(load, forecast.Unit);
        if (quantiles.Count < 2)
        {
            return amount;
        }

        var range = Report.Range(forecast.QuantileLevels);
        return $"{amount} ({range}: {Report.Amount(quantiles[0], "")} to {Report.Amount(quantiles[^1], "")})";
    }

    private static IEnumerable<Section> Sections(PlanRun run, Forecast forecast, ForecastTables tables)
    {
        var id = forecast.SeriesId;
        var history = new HistoryCharts(run.Read, id);
        var fit = run.Results.Fits.FirstOrDefault(fit => fit.SeriesId == id);
        var values = ForecastTables.Readable(tables.Values(forecast.Task));
        var dailyPeaks = tables.Days().Without("series").Titled($"Daily peaks{Report.In(forecast.Unit)}");
        IEnumerable<object> opening = forecast.Task switch
        {
            ForecastTask.Annual => [Years(forecast, history, fit), AnnualCaveat],
            ForecastTask.Hourly => [Origin(forecast), .. ForecastCharts.Hours(forecast, history), dailyPeaks],
            _ => [Origin(forecast), .. ForecastCharts.Holidays(forecast, history)],
        };
        yield return new($"Forecast of {id}", [.. opening, .. values]);
        if (forecast.Task != ForecastTask.Annual)
        {
            yield return new($"History of {id}", [history.Whole() with { Wide = false }, history.AgainstTemperature()]);
        }

        if (fit is not null)
        {
            var charts = new[] { Residuals(fit, forecast.Unit), Convergence(fit) };
            yield return new($"Model of {id}", [.. FitSummary.Of(fit, forecast), .. charts]);
        }
    }

    private static Chart Years(Forecast forecast, HistoryCharts history, Fit? fit)
    {
        var years = fit?.Report.FittedYears ?? [];
        var fitted = Trace.Of("fitted", Mark.Dashes, Chart.Red, years, year => (year.Year, year.FittedLoad));
        var title = $"History and forecast{Report.In(forecast.Unit)}";
        return Chart.OverYears(title, [.. Fan.OfYears(forecast), fitted, history.Years()]).Widened();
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

    private static Chart Convergence(Fit fit)
    {
        var costs = Trace.Of("cost", Mark.Line, Chart.Blue, fit.Report.Convergence.Index(), cost =>
            (cost.Index, cost.Item)
        );
        return new("The optimizer's best cost", "generation", Scale.Whole, [costs])
        {
            Note = "A curve that has flattened would gain little from a longer search.",
        };
    }

    private static string Origin(Forecast forecast)
    {
        var origin = Report.Local(forecast.TimeZone, forecast.OriginTime);
        return $"It is made as of {origin:dddd d MMMM yyyy, HH:mm} ({forecast.TimeZone}), and uses no later load.";
    }
}
