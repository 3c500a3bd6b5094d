using Forecasting.Models.Annual;
using Forecasting.Models.Methods;
using Forecasting.Models.Planning;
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
        var assumptions = plan.Assumptions.For(series.Info.Id);
        var scenarios = plan.Compares ? [Assumptions.Base] : plan.Assumptions.Scenarios;
        var forecasts = new List<(Instant, LoadForecast)>();
        var reports = new List<ModelReport>();
        var ratings = new List<RatingYears>();
        for (var year = first; year < first + origins; year++)
        {
            // The horizon counts from the origin even when the years just before it are missing.
            var through = (int)Math.Min(last, year + plan.HorizonYears - 1L);
            var share = context.Between((year - first) / (double)origins, (year - first + 1.0) / origins);
            var fit = new AnnualScenarios(method, series.Before(year), assumptions, through, share);
            reports.Add(fit.Report);
            foreach (var scenario in scenarios)
            {
                forecasts.Add((Instant.FromUtc(year, 1, 1, 0, 0), From(year, fit.Forecast(scenario, plan.Levels))));
                if (!plan.Compares && fit.Rating(scenario, year) is { } rating)
                {
                    ratings.Add(rating);
                }
            }
        }

        var findings = new List<Finding>();
        if (plan.Rolling is not null && (plan.First is null || plan.Last?.Year > last))
        {
            findings.Add(Backtest.DatesChosen($"{first}", $"{last}"));
        }

        if (plan.Compares)
        {
            findings.AddRange(plan.Assumptions.KnownInAdvance());
        }

        return new(method.Name, reports[0], forecasts) { Findings = findings, Ratings = ratings };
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
