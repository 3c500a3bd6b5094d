using Forecasting.Models.Holidays;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Backtesting;

/// <summary>Holiday origins: the midnight at which each holiday begins, or one origin for several holidays.</summary>
internal static class HolidayBacktest
{
    /// <summary>A file of daily peaks is a day behind even when it is up to date.</summary>
    private static readonly Duration s_stale = Duration.FromDays(2);

    /// <summary>As for hours. Over more, a recursion from the last readings drifts anywhere.</summary>
    private static readonly Duration s_tooOld = Duration.FromDays(400);

    public static MethodRun Run(IHolidayMethod method, LoadSeries series, BacktestPlan plan, FitContext context)
    {
        var findings = new List<Finding>();
        var origins = Origins(series, plan, findings);
        var refitDays = plan.Rolling?.RefitDays ?? method.RefitDays;
        var forecasts = new List<(Instant, LoadForecast)>();
        (IHolidayModel Model, Instant Origin)? latest = null;
        ModelReport? report = null;
        foreach (var (index, (origin, holidays)) in origins.Index())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var known = WeatherAt(series, origin).KnownAt(origin - plan.DataDelay);
            if (latest is null || (refitDays > 0 && Math.Round((origin - latest.Value.Origin).TotalDays) >= refitDays))
            {
                var fit = HolidayForecaster.Fit(
                    method,
                    known,
                    plan.Screen,
                    context.Between(index / (double)origins.Count, (index + 1.0) / origins.Count)
                );
                latest = (fit.Model, origin);
                report = report ?? fit.Report;
            }

            forecasts.Add(
                (origin, HolidayForecaster.Forecast(latest.Value.Model, known, origin, holidays, plan.Levels))
            );
        }

        return new(method.Name, report!, forecasts)
        {
            Findings = [.. findings, .. method.UsesWeather ? Backtest.ActualWeather(series, origins[0].Origin) : []],
        };
    }

    /// <summary>
    /// Hides later issues of the weather and, once an archive has begun, what was measured after the origin.
    /// </summary>
    private static LoadSeries WeatherAt(LoadSeries series, Instant origin)
    {
        if (series is not HourlySeries { IssuedWeather.Count: > 0 } hours)
        {
            return series;
        }

        var issued = hours.IssuedWeather.Where(value => value.Issued <= origin).ToList();
        var inputs = hours.Inputs.ToDictionary();
        foreach (var name in issued.Select(value => value.Input).Distinct().Where(inputs.ContainsKey))
        {
            inputs[name] = [.. inputs[name]];
            inputs[name]
                .AsSpan(Math.Clamp(hours.IndexOf(origin), 0, hours.LoadCount)..hours.LoadCount)
                .Fill(double.NaN);
        }

        return hours with
        {
            IssuedWeather = issued,
            Inputs = inputs,
        };
    }

    /// <exception cref="ForecastingException">The load is too old to forecast from.</exception>
    private static IEnumerable<Finding> Staleness(LoadSeries series, Instant expected)
    {
        var end = series.EndOfLoad();
        var age = expected - series.EndOfLoad();
        var message =
            $"The last reading ends at {series.Info.Zone.Stamp(end)}, {age.Days:N0} days before the origin. "
            + "Add newer readings, or move the origin.";
        if (age > s_tooOld)
        {
            throw new ForecastingException(Codes.NoRecentLoad, message, Fault.NotReady);
        }

        return age >= s_stale ? [Finding.Warning(Codes.StaleData, message) with { Start = end, End = expected }] : [];
    }

    private static List<(Instant Origin, IReadOnlyList<Holiday> Holidays)> Origins(
        LoadSeries series,
        BacktestPlan plan,
        List<Finding> findings
    )
    {
        if (plan.Rolling is null)
        {
            var origin = plan.Origin ?? series.EndOfLoad();
            findings.AddRange(Staleness(series, origin - plan.DataDelay));
            return [(origin, HolidayForecaster.Coming(series.Info, origin, plan.First, plan.Last))];
        }

        var (first, last) = Backtest.Dates(series, plan, findings);
        var holidays = HolidayForecaster.CalendarOf(series.Info).Between(first, last).ToList();
        return holidays.Count > 0
            ?
            [
                .. holidays.Select(holiday =>
                    (series.Info.Zone.StartOf(holiday.Date), (IReadOnlyList<Holiday>)[holiday])
                ),
            ]
            : throw new ForecastingException(
                Codes.NoHolidays,
                $"The calendar has no holiday from {first.Iso()} to {last.Iso()}. Choose other dates."
            );
    }
}
