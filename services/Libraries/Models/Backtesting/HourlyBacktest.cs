using Forecasting.Models.Hourly;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Methods;
using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Backtesting;

/// <summary>Hourly origins. One Forecaster walks through them, taking in readings as they would have arrived.</summary>
internal static class HourlyBacktest
{
    private const double FirstFitShare = 0.6;

    public static MethodRun Run(IHourlyMethod method, HourlySeries series, BacktestPlan plan, FitContext context)
    {
        var findings = new List<Finding>();
        var origins = plan.Rolling is { } rolling
            ? Origins(series, plan, rolling, findings)
            : [plan.Origin ?? series.LoadEnd];
        var fit = HourlyTraining.Fit(method, Known(origins[0]), plan.Screen, context.Between(0, FirstFitShare));
        var (source, zone) = (new SeriesSource(series), series.Info.Zone);
        var forecaster = HourlyForecaster.Start(fit.Model, series.Info, source, fit.Model.TrainedUntil);
        var (refitDays, fitted) = (plan.Rolling?.RefitDays ?? method.RefitDays, origins[0].InZone(zone).LocalDateTime);
        var forecasts = new List<(Instant, LoadForecast)>(origins.Count);
        var (skipped, kept) = (new List<ForecastingException>(), new List<ForecastingException>());
        var usesWeather = false;
        foreach (var (index, origin) in origins.Index())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            context.Progress(double.Lerp(FirstFitShare, 1, index / (double)origins.Count));
            forecaster.Observe(source, series.TimeAt(KnownHours(origin)));
            if (refitDays > 0 && origin.InZone(zone).LocalDateTime is var now && now >= fitted.PlusDays(refitDays))
            {
                fitted = now;
                Attempt(kept, () =>
                    forecaster = forecaster.Under(
                        HourlyTraining.Refit(
                            method,
                            forecaster.Model,
                            Known(origin),
                            context with
                            {
                                Progress = _ => { },
                            }
                        ),
                        source
                    )
                );
            }

            usesWeather |= forecaster.Model.Normals.Count > 0;
            Attempt(skipped, () =>
                forecasts.Add(
                    (
                        origin,
                        forecaster.Forecast(source, new(origin, plan.Horizon, plan.Levels) { Explain = plan.Explain })
                    )
                )
            );
        }

        findings.AddRange(
            kept.Take(1)
                .Select(first =>
                    Finding.Warning(
                        Codes.RefitFailed,
                        $"{kept.Count} refits of {method.Name} failed, so the model before was kept. The first: {first.Message}"
                    )
                )
        );
        findings.AddRange(
            skipped
                .Take(1)
                .Select(first =>
                    Finding.Warning(
                        Codes.OriginsSkipped,
                        $"{method.Name} has no forecast from {skipped.Count} origins. The first: {first.Message}"
                    )
                )
        );
        findings.AddRange(usesWeather ? Backtest.ActualWeather(series, origins[0]) : []);
        return forecasts.Count == 0
            ? throw skipped[0]
            : new(method.Name, fit.Report, forecasts) { Findings = findings };

        // The hours up to the last reading that has arrived by an origin.
        int KnownHours(Instant origin)
        {
            var arrived = (int)
                Math.Clamp(Math.Floor((origin - plan.DataDelay - series.Start).TotalHours), 0, series.Count);
            return arrived == 0 ? 0 : Array.FindLastIndex(series.Load, arrived - 1, double.IsFinite) + 1;
        }

        HourlySeries Known(Instant origin) => series.Slice(0, KnownHours(origin));
    }

    private static void Attempt(List<ForecastingException> failures, Action step)
    {
        try
        {
            step();
        }
        catch (ForecastingException failure) when (failure.Fault != Fault.Unavailable)
        {
            failures.Add(failure);
        }
    }

    private static List<Instant> Origins(
        HourlySeries series,
        BacktestPlan plan,
        RollingOrigins rolling,
        List<Finding> findings
    )
    {
        var zone = series.Info.Zone;
        var (first, last) = Backtest.Dates(series, plan, findings);
        var start = first.PlusDays(plan.Horizon == Horizon.DayAhead ? -1 : 0).At(new(rolling.Hour, 0));
        var end = zone.StartOf(last.PlusDays(1));
        return
        [
            .. Enumerable
                .Range(0, int.MaxValue)
                .Select(step =>
                    rolling.EveryHours > 0
                        ? zone.AtLeniently(start).ToInstant() + Duration.FromHours((long)step * rolling.EveryHours)
                        : zone.AtLeniently(start.PlusDays(step * rolling.EveryDays)).ToInstant()
                )
                .TakeWhile(origin => plan.Horizon.From(origin, zone).Start < end),
        ];
    }
}
