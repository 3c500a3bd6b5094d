using System.Globalization;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Scoring;

namespace Forecasting.Models.Backtesting;

/// <summary>Gathers a backtest's runs and compares the methods.</summary>
public sealed class Scoreboard(ForecastTask task, QuantileLevels levels)
{
    /// <summary>Diebold-Mariano compares at most this many stretches of time.</summary>
    private const int MostStretches = 20_000;

    private readonly OrderedDictionary<string, List<ScoredPoint>> _methods = [];
    private readonly List<ScoredPoint> _baseline = [];

    public void Add(Actuals actuals, MethodRun run) => PointsOf(run.Method).AddRange(actuals.Score(run));

    public void AddBaseline(Actuals actuals, MethodRun run) => _baseline.AddRange(actuals.Score(run));

    /// <summary>Adds the caller's own forecast of whatever a run forecast.</summary>
    public void AddIncumbent(Actuals actuals, MethodRun run) =>
        PointsOf(InputNames.Incumbent).AddRange(actuals.Incumbent(actuals.Score(run), task));

    /// <summary>
    /// The scores of each method that has any, in the order added, and what a reader of them should know.
    /// </summary>
    public (IReadOnlyList<MethodScores> Scores, IReadOnlyList<Finding> Findings) Compare(IStatistics statistics)
    {
        var scored = _methods
            .Where(method => method.Value.Count > 0)
            .Select(method => new ScoredMethod(method.Key, method.Value, Score(method.Value)))
            .ToList();
        var best = scored.MinBy(method => method.Scores.Accuracy.Mae);
        return ([.. scored.Select(method => Summarise(method, best!, statistics))], [.. Caveats(scored)]);
    }

    private static double[] SharesBelowQuantiles(List<ScoredPoint> points) =>
        [
            .. Enumerable
                .Range(0, points[0].Outcome.Quantiles.Length)
                .Select(q =>
                    points.Average(point => point.Outcome.Actual <= point.Outcome.Quantiles.Span[q] ? 1.0 : 0)
                ),
        ];

    private static double AbsoluteError(ScoredPoint point) => Math.Abs(point.Outcome.Actual - point.Outcome.Forecast);

    private static IEnumerable<(ScoredPoint Own, ScoredPoint Other)> Shared(
        List<ScoredPoint> own,
        List<ScoredPoint> other
    ) =>
        own.Join(
            other,
            point => (point.Series, point.Origin, point.Target),
            point => (point.Series, point.Origin, point.Target),
            (a, b) => (a, b)
        );

    /// <summary>
    /// How much more each origin missed than the other method's did, relative to its series' size, in time order.
    /// </summary>
    private static double[] LossDifferences(List<ScoredPoint> own, List<ScoredPoint> other)
    {
        var sizes = own.GroupBy(point => point.Series)
            .ToDictionary(series => series.Key, series => series.Average(point => Math.Abs(point.Outcome.Actual)));
        var origins = Shared(own, other)
            .Where(pair => sizes[pair.Own.Series] > 0)
            .GroupBy(
                pair => (pair.Own.Series, pair.Own.Origin),
                pair => (AbsoluteError(pair.Own) - AbsoluteError(pair.Other)) / sizes[pair.Own.Series]
            )
            .Select(origin => origin.Average())
            .ToList();
        return [.. origins.Chunk(1 + (origins.Count / MostStretches)).Select(stretch => stretch.Average())];
    }

    private static MethodScores WithPeaks(MethodScores scores, List<ScoredPoint> points)
    {
        var days = points
            .Where(point => point.Time is not null)
            .GroupBy(point => (point.Series, point.Origin, point.Time!.Value.Date))
            .Where(day => day.Count() == day.First().DayLength)
            .Select(day =>
                (
                    Actual: day.MaxBy(point => point.Outcome.Actual)!,
                    Forecast: day.MaxBy(point => point.Outcome.Forecast)!
                )
            )
            .ToList();
        return scores with
        {
            PeakErrorPercent = Accuracy
                .Of(days.Select(day => (day.Actual.Outcome.Actual, day.Forecast.Outcome.Forecast)))
                ?.MapePercent,
            PeakTimingErrorHours = days.Average(day =>
                (double?)Math.Abs(day.Actual.Target - day.Forecast.Target) / day.Actual.StepsPerHour
            ),
        };
    }

    private MethodScores Summarise(ScoredMethod method, ScoredMethod best, IStatistics statistics)
    {
        var scores = new MethodScores(method.Name, method.Scores)
        {
            Groups = [.. Groups(method.Points)],
            SkillPercent = Skill(method.Points),
            VersusBest =
                method.Name == best.Name ? null : statistics.CompareLosses(LossDifferences(method.Points, best.Points)),
            ShareBelowQuantiles = SharesBelowQuantiles(method.Points),
        };
        return WithPeaks(scores, method.Points);
    }

    private IEnumerable<Finding> Caveats(List<ScoredMethod> scored)
    {
        foreach (var name in _methods.Keys.Except(scored.Select(method => method.Name)))
        {
            yield return Finding.Warning(
                Codes.NothingScored,
                $"No forecast of {name} has an actual to be scored against."
            );
        }

        var zeros = scored.Select(method => method.Scores.Accuracy.ZeroActuals).FirstOrDefault(count => count > 0);
        if (zeros > 0)
        {
            var actuals = zeros == 1 ? "1 actual" : $"{zeros} actuals";
            yield return Finding.Info(
                Codes.ZeroActuals,
                $"MAPE leaves out {actuals} of zero, where it is undefined. The other scores include them."
            );
        }

        if (scored.DistinctBy(method => method.Points.Count).Count() > 1)
        {
            yield return Finding.Warning(
                Codes.UnequalCounts,
                "The methods forecast different numbers of values, so compare their scores with care. "
                    + "Skill and the Diebold-Mariano test use only shared values."
            );
        }

        if (scored.Any(method => method.Points.Exists(point => point.Series != method.Points[0].Series)))
        {
            yield return Finding.Info(
                Codes.SeriesPooled,
                "The scores pool several series. MAPE and MASE weigh them alike; "
                    + "the largest dominate MAE, RMSE, bias, pinball and skill."
            );
        }
    }

    private List<ScoredPoint> PointsOf(string method) =>
        _methods.TryGetValue(method, out var points) ? points : _methods[method] = [];

    private Scores Score(IEnumerable<ScoredPoint> points) =>
        Scores.Of([.. points.Select(point => point.Outcome)], levels)!;

    private double? Skill(List<ScoredPoint> points)
    {
        var shared = Shared(points, _baseline).ToList();
        var own = shared.Sum(pair => AbsoluteError(pair.Own));
        var baseline = shared.Sum(pair => AbsoluteError(pair.Other));
        return baseline > 0 ? 100 * (1 - (own / baseline)) : null;
    }

    private IEnumerable<(string, string, Scores)> Groups(List<ScoredPoint> points)
    {
        var bySeries = By("series", point => point.Series);
        return task switch
        {
            ForecastTask.Annual => [.. bySeries, .. By("lead", point => point.Lead)],
            ForecastTask.Holidays => [.. bySeries, .. By("holiday", point => point.Day!)],
            _ =>
            [
                .. bySeries,
                .. By("lead", point => point.Lead),
                .. By("hour", point => point.Time!.Value.Hour),
                .. By("month", point => point.Time!.Value.Month),
                .. By("day-type", point => point.Day!),
            ],
        };

        IEnumerable<(string, string, Scores)> By<TKey>(string dimension, Func<ScoredPoint, TKey> key) =>
            points
                .GroupBy(key)
                .OrderBy(group => group.Key)
                .Select(group => (dimension, Convert.ToString(group.Key, CultureInfo.InvariantCulture)!, Score(group)));
    }

    private sealed record ScoredMethod(string Name, List<ScoredPoint> Points, Scores Scores);
}
