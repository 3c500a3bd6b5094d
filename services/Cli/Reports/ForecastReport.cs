using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Hosting;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>The report of <c>annual</c>, <c>hourly</c> and <c>holidays</c>.</summary>
internal static class ForecastReport
{
    private const string AnnualCaveat =
        "A p90 has a 10% chance of being exceeded in its year, from every cause that shows in the history. "
        + "It is not a weather-normalised 90/10 peak: no weather enters this forecast, and neither does any load that is planned but not yet connected.";

    /// <param name="run">What was forecast.</param>
    /// <param name="tablesOf">Lays out one forecast.</param>
    public static Report Of(PlanRun run, Func<Forecast, ForecastTables> tablesOf)
    {
        var all = run.Results.Forecasts;
        Section[] overview =
            all.Count > 1
                ? [new("In brief", [new Table(["answer"], all.Select(object?[] (forecast) => [Sentence(forecast)]))])]
                : [];
        return new(
            run.Plan.Task switch
            {
                ForecastTask.Annual => "Annual load forecast",
                ForecastTask.Hourly => "Hourly load forecast",
                _ => "Holiday peak forecast",
            },
            all is [var only]
                ? [Sentence(only)]
                : [$"{all.Count:N0} series are forecast, each from its own history.", .. Report.LeftOut(all.Count)],
            [
                .. overview,
                .. all.Take(Report.MostSeries).SelectMany(forecast => Sections(run, forecast, tablesOf(forecast))),
            ]
        );
    }

    private static string Sentence(Forecast forecast)
    {
        var (id, levels) = (forecast.SeriesId, forecast.QuantileLevels);
        if (forecast.Years is [.., var year])
        {
            return $"{id} is forecast at {Amounts(year.Load, year.Quantiles)} in {year.Year}"
                + (
                    forecast.HasGrowthPercent
                        ? $", a {(forecast.GrowthPercent < 0 ? "fall" : "growth")} of {Math.Abs(forecast.GrowthPercent):0.0}% a year."
                        : "."
                );
        }

        if (forecast.Days.MaxBy(day => day.Load) is { } peak)
        {
            // The hour of the highest forecast need not be the likeliest peak.
            var time = forecast
                .Hours.Where(hour =>
                    Report.Local(forecast.TimeZone, hour.StartTime).Date
                    == Report.Local(forecast.TimeZone, peak.PeakTime).Date
                )
                .MaxBy(hour => hour.PeakProbability)!
                .StartTime;
            return $"{id} is forecast to peak at {Amounts(peak.Load, peak.Quantiles)} on {Report.Local(forecast.TimeZone, time):dddd d MMMM yyyy}, most likely in the hour from {Report.Local(forecast.TimeZone, time):HH:mm}.";
        }

        return forecast.Holidays is [var next, ..]
            ? $"{id} is forecast to peak at {Amounts(next.Load, next.Quantiles)} on {next.Name}, {Report.DateOf(next):dddd d MMMM yyyy}."
            : $"{id} has nothing to forecast in the period asked for.";

        string Amounts(double load, IList<double> quantiles) =>
            Report.Amount(load, forecast.Unit)
            + (
                levels.Count > 1
                    ? $" ({(levels[^1] - levels[0]) * 100:0.#}% range: {Report.Amount(quantiles[0], "")} to {Report.Amount(quantiles[^1], "")})"
                    : ""
            );
    }

    private static IEnumerable<Section> Sections(PlanRun run, Forecast forecast, ForecastTables tables)
    {
        var history = new HistoryCharts(run.Read, forecast.SeriesId);
        var fit = run.Results.Fits.FirstOrDefault(fit => fit.SeriesId == forecast.SeriesId);
        var values = ForecastTables.Readable(tables.Values(forecast.Task));
        yield return new(
            $"Forecast of {forecast.SeriesId}",
            forecast.Task switch
            {
                ForecastTask.Annual => [Years(forecast, history, fit), AnnualCaveat, .. values],
                ForecastTask.Hourly =>
                [
                    Origin(forecast),
                    .. Hours(forecast, history),
                    tables.Days().Without("series") with
                    {
                        Title = $"Daily peaks{Report.In(forecast.Unit)}",
                    },
                    .. values,
                ],
                _ => [Origin(forecast), .. Holidays(forecast, history), .. values],
            }
        );
        if (forecast.Task != ForecastTask.Annual)
        {
            yield return new(
                $"History of {forecast.SeriesId}",
                [history.Whole() with { Wide = false }, history.AgainstTemperature()]
            );
        }

        if (fit is not null)
        {
            var costs = fit.Report.Convergence.Select((cost, generation) => ((double)generation, cost));
            Chart convergence = new(
                "The optimizer's best cost",
                "generation",
                Scale.Whole,
                [new("cost", Mark.Line, Chart.Blue, costs)]
            )
            {
                Note = "A curve that has flattened would gain little from a longer search.",
            };
            var residuals = fit.Report.FittedYears.Select(year =>
                ((double)year.Year, year.ActualLoad - year.FittedLoad)
            );
            Chart errors = new(
                $"Actual less fitted{Report.In(forecast.Unit)}",
                "",
                Scale.Whole,
                [new("error", Mark.Stems, Chart.Blue, residuals)]
            )
            {
                Note = "Errors on the years fitted flatter any model. A backtest does not.",
            };
            yield return new($"Model of {forecast.SeriesId}", [.. FitSummary.Of(fit, forecast), errors, convergence]);
        }
    }

    private static Chart Years(Forecast forecast, HistoryCharts history, Fit? fit) =>
        new(
            $"History and forecast{Report.In(forecast.Unit)}",
            "",
            Scale.Whole,
            [
                .. Fan.Of(
                    forecast.QuantileLevels,
                    forecast.Years.Select(year => ((double)year.Year, year.Load, (IList<double>)year.Quantiles))
                ),
                new(
                    "fitted",
                    Mark.Dashes,
                    Chart.Red,
                    fit?.Report.FittedYears.Select(year => ((double)year.Year, year.FittedLoad)) ?? []
                ),
                history.Years(),
            ]
        )
        {
            Wide = true,
        };

    private static IEnumerable<Chart> Hours(Forecast forecast, HistoryCharts history)
    {
        var hours = forecast.Hours.Select(hour => (X: history.At(hour.StartTime), Hour: hour)).ToList();
        if (hours is not [var first, ..])
        {
            yield break;
        }

        var fan = Fan.Of(
            forecast.QuantileLevels,
            hours.Select(one => (one.X, one.Hour.Load, (IList<double>)one.Hour.Quantiles))
        );
        yield return new(
            $"The last week and the forecast{Report.In(forecast.Unit)}",
            "",
            Scale.Time,
            [.. fan, history.Hours(first.X - 7, hours[^1].X)]
        )
        {
            Wide = true,
        };
        yield return new(
            "Chance of being the day's peak hour, in %",
            "",
            Scale.Time,
            [new("chance", Mark.Stems, Chart.Blue, hours.Select(one => (one.X, one.Hour.PeakProbability * 100)))]
        );
        if (first.Hour.Explanation is { } parts)
        {
            yield return new(
                $"What moves the forecast{Report.In(forecast.Unit)}",
                "",
                Scale.Time,
                [
                    Part("calendar", Chart.Blue, part => part.Calendar),
                    Part("weather", Chart.Red, part => part.Weather),
                    Part("recent errors", Chart.Green, part => part.RecentErrors),
                ]
            )
            {
                Note =
                    $"Each is added to the recent level of the load, {Report.Amount(parts.Level, forecast.Unit)} in the first hour.",
            };
        }

        Trace Part(string name, string color, Func<Explanation, double> part) =>
            new(name, Mark.Line, color, hours.Select(one => (one.X, part(one.Hour.Explanation))));
    }

    private static IEnumerable<Chart> Holidays(Forecast forecast, HistoryCharts history)
    {
        var days = forecast
            .Holidays.Select(day =>
                (X: Chart.At(Report.DateOf(day)), day.Load, Quantiles: (IList<double>)day.Quantiles)
            )
            .ToList();
        if (days.Count == 0)
        {
            yield break;
        }

        // Holidays are separate days, so nothing joins one to the next.
        var traces = days.SelectMany(day => Fan.Of(forecast.QuantileLevels, [day]))
            .GroupBy(trace => trace.Name)
            .Select(same =>
                same.First() with
                {
                    Mark = same.First().Mark == Mark.Line ? Mark.Dots : Mark.Dashes,
                    Points = same.SelectMany(trace => trace.Points.Append((days[0].X, double.NaN))),
                }
            );
        var recent = history.DailyPeaks(history.At(forecast.OriginTime) - 56, days[^1].X + 1);
        yield return new(
            $"The last eight weeks and the holidays{Report.In(forecast.Unit)}",
            "",
            Scale.Time,
            [recent, .. traces]
        )
        {
            Wide = true,
        };
    }

    private static string Origin(Forecast forecast) =>
        $"It is made as of {Report.Local(forecast.TimeZone, forecast.OriginTime):dddd d MMMM yyyy, HH:mm} ({forecast.TimeZone}), and uses no later load.";
}
