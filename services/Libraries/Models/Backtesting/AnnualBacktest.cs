using Forecasting.Series;
using NodaTime;

namespace Forecasting.Models;

/// <summary>Annual origins. The method is fitted afresh at each.</summary>
internal static class AnnualBacktest
{
    private const int DefaultRollingYears = 10;

    public static MethodRun Run(IAnnualMethod method, AnnualSeries series, BacktestPlan plan, FitContext context)
    {
        var end = series.FirstYear + series.LoadCount;
        var last = plan.Compares ? Math.Min(plan.Last?.Year ?? end, end - 1) : int.MaxValue;
        var first = plan.Rolling is not null
            ? plan.First?.Year ?? last + 1 - Math.Clamp(series.LoadCount / 3, 1, DefaultRollingYears)
            : plan.Origin?.InUtc().Year ?? end - plan.HoldoutYears;
        if (first <= series.FirstYear || first > last)
        {
            throw new ForecastingException("DATES_OUTSIDE_DATA", $"Cannot forecast from {first}: the load runs from {series.FirstYear} to {end - 1}. Choose years inside it, with history before them.");
        }

        var origins = plan.Rolling is null ? 1 : last - first + 1;
        var (forecasts, reports) = (new List<(Instant, LoadForecast)>(), new List<ModelReport>());
        for (var year = first; year < first + origins; year++)
        {
            var history = series.Before(year);
            var fit = AnnualForecaster.Fit(method, history, context.Between((year - first) / (double)origins, (year - first + 1.0) / origins));

            // The horizon counts from the origin even when the years just before it are missing.
            var through = (int)Math.Min(last, year + plan.HorizonYears - 1L);
            var forecast = AnnualForecaster.Forecast(fit.Model, through - (history.FirstYear + history.LoadCount) + 1, plan.Levels);
            forecasts.Add((Instant.FromUtc(year, 1, 1, 0, 0), forecast with { Years = [.. forecast.Years.Where(value => value.Year >= year)] }));
            reports.Add(fit.Report);
        }

        return new(method.Name, reports[0], forecasts);
    }
}
