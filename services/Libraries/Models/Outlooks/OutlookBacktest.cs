using Forecasting.Models.Outlooks.Fitting;
using Forecasting.Models.Planning;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Outlooks;

/// <summary>How the outlook did on one kind of value, as a mean over the years scored.</summary>
/// <param name="Lead">"1" for the first year after an origin, or a range such as "2-5" for the later ones.</param>
/// <param name="Measure">What was scored.</param>
/// <param name="Years">The years scored, counted once for each origin.</param>
public sealed record OutlookScores(string Lead, string Measure, int Years)
{
    /// <summary>
    /// The mean absolute error of the median, in percent of the actual. Null where an actual is zero.
    /// </summary>
    public double? MapePercent { get; init; }

    /// <summary>The mean error of the median, actual less forecast, in percent of the actual.</summary>
    public double? BiasPercent { get; init; }

    /// <summary>The mean pinball loss over the nine deciles, in percent of the mean actual.</summary>
    public double? PinballPercent { get; init; }

    /// <summary>The share of actuals from p10 to p90.</summary>
    public double? CoveragePercent { get; init; }

    /// <summary>The share of peaks that passed their 90/10, once the error in that year's level is taken out.</summary>
    public double? Passed90Percent { get; init; }
}

/// <summary>
/// Scores the outlook from every 1 January that has three years of history, on each later year that is whole, with
/// nothing after the origin known.
/// </summary>
public static class OutlookBacktest
{
    public const int DefaultHorizonYears = 5;

    /// <summary>A year with a smaller share of its days metered is not scored.</summary>
    private const double LeastKnownShare = 0.98;

    private static readonly QuantileLevels s_deciles = QuantileLevels.Of(
        Enumerable.Range(1, 9).Select(decile => decile / 10.0)
    );

    /// <param name="series">Hourly load with temperature.</param>
    /// <param name="plan">The horizon, the seasons and the assumptions, of which the base scenario's count.</param>
    /// <param name="skippedYears">Years that are neither origins nor scored.</param>
    /// <param name="parallel">The threads.</param>
    /// <param name="progress">Hears the share that is done, from 0 to 1.</param>
    /// <exception cref="ForecastingException">No whole year has three years of history before it.</exception>
    public static (IReadOnlyList<OutlookScores> Scores, IReadOnlyList<Finding> Findings) Run(
        LoadSeries series,
        OutlookPlan plan,
        IReadOnlyCollection<int> skippedYears,
        ParallelOptions parallel,
        Action<double> progress
    )
    {
        var whole = new History(OutlookForecaster.HoursOf(series), plan with { Origin = null });
        var years = WholeYears(whole);
        var targets = years.Except(skippedYears).ToList();
        var origins = targets.FindAll(year =>
            ClockDays.StartOf(year) - whole.First >= History.FullDays && !(year < plan.Origin)
        );
        if (origins.Count == 0)
        {
            throw new ForecastingException(
                Codes.SeriesTooShort,
                $"The series '{series.Info.Id}' has no whole calendar year to score with three years of load "
                    + "before it. "
                    + "Add hours, or backtest the annual forecast."
            );
        }

        var scored = new List<OutlookScores>();
        foreach (var (index, origin) in origins.Index())
        {
            var ahead = targets.FindAll(year => year >= origin && year < origin + plan.HorizonYears);
            var fromOrigin = plan with { Origin = origin, HorizonYears = ahead[^1] - origin + 1 };
            var forecaster = new OutlookForecaster(series, fromOrigin, parallel);
            var simulator = forecaster.SimulatorOf(Assumptions.Base);
            foreach (var year in ahead)
            {
                var lead = year == origin ? "1" : $"2-{plan.HorizonYears}";
                var simulated = simulator.Year(year, forecaster.Seasons, parallel);
                scored.AddRange(
                    new YearScorer(whole, simulator, simulated, lead).Score(s_deciles, forecaster.Seasons, parallel)
                );
            }

            progress((index + 1.0) / origins.Count);
        }

        var means = scored
            .GroupBy(scores => (scores.Lead, scores.Measure))
            .OrderBy(group => group.Key.Lead, StringComparer.Ordinal);
        Finding[] findings =
        [
            .. whole.Findings.Where(finding => finding.Code != Codes.WeatherYearsFew),
            DatesChosen(origins, [.. years.Intersect(skippedYears)]),
            .. plan.Assumptions.KnownInAdvance(),
        ];
        return ([.. means.Select(Mean)], findings);
    }

    private static List<int> WholeYears(History history)
    {
        var first = LocalDays.FromDayNumber(history.First).Year;
        return [.. Enumerable.Range(first, history.LastWholeYear - first + 1).Where(IsWhole)];

        bool IsWhole(int year) =>
            history.Load.WholeDays(ClockDays.StartOf(year), ClockDays.StartOf(year + 1))
            >= LeastKnownShare * ClockDays.DaysPerYear;
    }

    private static OutlookScores Mean(IGrouping<(string Lead, string Measure), OutlookScores> years) =>
        new(years.Key.Lead, years.Key.Measure, years.Count())
        {
            MapePercent = years.Average(year => year.MapePercent),
            BiasPercent = years.Average(year => year.BiasPercent),
            PinballPercent = years.Average(year => year.PinballPercent),
            CoveragePercent = years.Average(year => year.CoveragePercent),
            Passed90Percent = years.Average(year => year.Passed90Percent),
        };

    private static Finding DatesChosen(List<int> origins, List<int> skipped)
    {
        var message = $"The origins are 1 January of each year from {origins[0]} to {origins[^1]}.";
        if (skipped.Count > 0)
        {
            message += $" There is no score for {string.Join(" and ", skipped)}: see `skipped_years`.";
        }

        return Finding.Info(Codes.DatesChosen, message);
    }
}
