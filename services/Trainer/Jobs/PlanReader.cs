using System.Globalization;
using Forecasting.Hosting.Contracts;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Models.Planning;
using Forecasting.Series.Calendars;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Trainer.Planning;
using NodaTime;

namespace Forecasting.Trainer.Jobs;

/// <summary>Checks a backtest's plan, and maps it to the library's.</summary>
internal static class PlanReader
{
    private const int LongestStepDays = 3_660;
    private const int ShortestStepMinutes = 15;

    public static BacktestPlan Read(V1.BacktestPlan plan, ForecastTask task, Limits limits)
    {
        if (plan.HasHoldoutYears && (task != ForecastTask.Annual || plan.HoldoutYears < 1))
        {
            throw Invalid(
                "holdout_years",
                "A holdout is a positive number of years, for annual series. For others, give the first and last date."
            );
        }

        var read = new BacktestPlan
        {
            Levels = QuantileLevels.Of(plan.QuantileLevels),
            HorizonYears = ForecastContract.HorizonYears(
                plan.HorizonYears == 0 ? plan.HoldoutYears : plan.HorizonYears,
                limits
            ),
            Horizon = plan.Horizon.ToHorizon(limits),
            First = Date(plan.First, "first", task, new(1, 1)),
            Last = Date(plan.Last, "last", task, new(12, 31)),
            Origin = plan.OriginTime?.ToInstant("plan.origin_time"),
            HoldoutYears = plan.HoldoutYears,
            Rolling = plan.Rolling is { } rolling ? Read(rolling) : null,
            DataDelay = plan.DataDelay.ToLength("plan.data_delay"),
            Screen = !plan.SkipScreening,
            Explain = plan.Explain,
            Assumptions = AnnualAssumptions(plan.Assumptions, task),
        };
        if (read.First > read.Last)
        {
            throw Invalid("last", $"The last date, {plan.Last}, is before the first, {plan.First}. Swap them.");
        }

        return read;
    }

    private static Assumptions AnnualAssumptions(V1.Assumptions? given, ForecastTask task)
    {
        if (given is { } some && some.CalculateSize() > 0 && task != ForecastTask.Annual)
        {
            throw Invalid(
                "assumptions",
                "Drivers, additions and ratings apply to years. Ask for an annual forecast or an outlook."
            );
        }

        if (given?.Previous.Count > 0)
        {
            throw Invalid(
                "assumptions.previous",
                "Only an outlook is compared with an earlier result. Leave out `previous`."
            );
        }

        var assumptions = given.ToAssumptions();
        var hourly = assumptions.Additions.FirstOrDefault(stage =>
            stage.Kind.ToLowerInvariant() is not (AdditionKinds.Flat or AdditionKinds.Load)
        );
        return hourly is null
            ? assumptions
            : throw Invalid(
                "assumptions.additions",
                $"The addition '{hourly.Name}' is of the kind '{hourly.Kind}', and an annual forecast has no "
                    + "hours to lay "
                    + "it over. Give its effect on the year as flat or load, or make an outlook."
            );
    }

    private static RollingOrigins Read(V1.RollingOrigins rolling)
    {
        if (rolling.OriginHour is < 0 or > 23)
        {
            throw Invalid("rolling.origin_hour", $"There is no hour {rolling.OriginHour}. Give 0 to 23.");
        }

        var isStepValid =
            rolling
            is not (
                { HasEveryHours: true, EveryHours: < 1 }
                or { HasEveryDays: true, EveryDays: < 1 or > LongestStepDays }
            );
        if (!isStepValid || rolling.RefitDays is < 0 or > LongestStepDays)
        {
            throw Invalid(
                "rolling",
                "The time between origins, or between fits, must be positive and at most ten years."
            );
        }

        if (rolling.HasEveryMinutes && (rolling.EveryMinutes < 1 || rolling.EveryMinutes % ShortestStepMinutes != 0))
        {
            throw Invalid(
                "rolling.every_minutes",
                $"Origins cannot be {rolling.EveryMinutes} minutes apart. Give a multiple of {ShortestStepMinutes}."
            );
        }

        return new()
        {
            Hour = rolling.OriginHour,
            EveryMinutes = rolling.EveryMinutes,
            EveryHours = rolling.EveryHours,
            EveryDays = Math.Max(1, rolling.EveryDays),
            RefitDays = rolling.HasRefitDays ? rolling.RefitDays : null,
        };
    }

    /// <summary>A date, or a year standing for one of its days.</summary>
    private static LocalDate? Date(string text, string field, ForecastTask task, AnnualDate dayOfYear)
    {
        if (text.Length == 0)
        {
            return null;
        }

        var isNumber = int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var year);
        if (isNumber && year is >= 1 and <= TimeContract.LatestYear)
        {
            return dayOfYear.InYear(year);
        }

        if (task == ForecastTask.Annual)
        {
            throw Invalid(field, $"'{text}' is not a year. Write it as 2015.");
        }

        return LocalDays.ParseIso(text, $"plan.{field}");
    }

    private static ForecastingException Invalid(string field, string message) =>
        new(Codes.InvalidPlan, message) { Field = $"plan.{field}" };
}
