using Forecasting.Models.Annual;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Backtesting;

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
            throw new ForecastingException(
                Codes.DatesOutsideData,
                $"Cannot forecast from {first}: the load runs from {series.FirstYear} to {end - 1}. "
                    + "Choose years inside it, with history before them."
            );
        }

        var origins = plan.Rolling is null ? 1 : last - first + 1;
        var (forecasts, reports) = (new List<(Instant, LoadForecast)>(), new List<ModelReport>());
        for (var year = first; year < first + origins; year++)
        {
            var history = series.Before(year);
            var fit = AnnualForecaster.Fit(
                method,
                history,
                context.Between((year - first) / (double)origins, (year - first + 1.0) / origins)
            );

            // The horizon counts from the origin even when the years just before it are missing.
            var through = (int)Math.Min(last, year + plan.HorizonYears - 1L);
            var forecast = AnnualForecaster.Forecast(
                fit.Model,
                through - (history.FirstYear + history.LoadCount) + 1,
                plan.Levels
            );
            forecasts.Add((Instant.FromUtc(year, 1, 1, 0, 0), From(year, forecast)));
            reports.Add(fit.Report);
        }

        var chosen = plan.Rolling is not null && (plan.First is null || plan.Last?.Year > last);
        return new(method.Name, reports[0], forecasts)
        {
            Findings = chosen ? [Backtest.DatesChosen($"{first}", $"{last}")] : [],
        };
    }

    /// <summary>Drops the years before the origin, which a history that ends early leaves to be forecast too.</summary>
    private static AnnualForecast From(int year, AnnualForecast forecast)
    {
        int[] unseen = [.. forecast.Years.Select(value => value.Year).TakeWhile(earlier => earlier < year)];
        if (unseen is not [var first, ..])
        {
            return forecast;
        }

        var message =
            $"The load ends in {first - 1}, so {year} is forecast {unseen.Length + 1} years ahead. "
            + "Add the years between.";
        return forecast with
        {
            Years = [.. forecast.Years.Skip(unseen.Length)],
            Findings = [.. forecast.Findings, Finding.Warning(Codes.StaleData, message) with { Years = unseen }],
        };
    }
}
