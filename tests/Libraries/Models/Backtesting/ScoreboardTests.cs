using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Scoring;
using Forecasting.Testing;
using NodaTime;

namespace Forecasting.Models.Tests.Backtesting;

/// <summary>The forecasts are made up, so that each score can be worked out by hand.</summary>
public sealed class ScoreboardTests
{
    /// <summary>A Friday.</summary>
    private static readonly Instant Start = Instant.FromUtc(2024, 5, 31, 0, 0);

    [Fact]
    public void Mape_leaves_out_a_zero_and_says_so_while_mae_keeps_it()
    {
        var (scores, findings) = Compare([100, 0, -50], [110, 40, -40]);

        var accuracy = scores[0].Scores.Accuracy;
        Assert.Equal((3, 20, 1), (accuracy.Count, accuracy.Mae, accuracy.ZeroActuals));
        Assert.Equal(15, accuracy.MapePercent!.Value, 1e-9);
        Assert.Contains("leaves out 1 actual of zero", Assert.Single(findings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_best_method_is_not_the_one_that_profits_from_a_zero()
    {
        var (scores, _) = Compare(
            Days(6, (_, hour) => hour == 0 ? 0 : 100),
            Days(6, (day, hour) => hour == 0 ? 500 + day : 100),
            Days(6, (_, hour) => hour == 0 ? 0 : 101)
        );

        Assert.Equal(0, scores[0].Scores.Accuracy.MapePercent);
        Assert.Equal([false, true], scores.Select(method => method.VersusBest is null));
    }

    [Fact]
    public void Scores_are_broken_down_and_peaks_are_scored_for_size_and_timing()
    {
        var scores = Compare(
            Days(2, (_, hour) => hour == 18 ? 200 : 100),
            Days(2, (day, hour) => hour == 18 - (3 * day) ? 220 : 100)
        ).Scores[0];

        double Mae(string dimension, string label) =>
            scores.Groups.Single(group => group.Dimension == dimension && group.Label == label).Scores.Accuracy.Mae;
        Assert.Equal((10, 1.5), (scores.PeakErrorPercent, scores.PeakTimingErrorHours));
        Assert.Equal((60, 60, 0), (Mae("hour", "18"), Mae("lead", "16"), Mae("lead", "1")));
        Assert.Equal((20 / 24.0, 220 / 24.0), (Mae("month", "5"), Mae("month", "6")));
        Assert.Equal((20 / 24.0, 220 / 24.0), (Mae("day-type", "working"), Mae("day-type", "weekend")));
    }

    // statsmodels 0.15.0: OLS(d, ones).fit(cov_type="HAC", cov_kwds={"maxlags": 2, "use_correction": False},
    // use_t=True).
    [Fact]
    public void Diebold_Mariano_matches_statsmodels_and_skill_is_against_the_baseline()
    {
        double[] differences = [0.8, 1.1, -0.3, 0.5, 1.9, 1.2, -0.6, 0.1, 0.9, 1.4, 0.7, -0.2];

        var (scores, _) = Compare(
            Days(12, (_, _) => 100),
            Days(12, (_, _) => 98),
            Days(12, (day, _) => 102 + differences[day])
        );

        Assert.Equal(3.98667429, scores[1].VersusBest!.Statistic, 1e-7);
        Assert.Equal(0.00213429, scores[1].VersusBest!.PValue!.Value, 1e-7);
        Assert.Equal(-100 * differences.Average() / 2, scores[1].SkillPercent!.Value, 1e-9);
    }

    private static double[] Days(int count, Func<int, int, double> value) =>
        [.. Enumerable.Range(0, count * 24).Select(t => value(t / 24, t % 24))];

    /// <summary>Scores forecasts issued each midnight. The first method is also the baseline.</summary>
    private static (IReadOnlyList<MethodScores> Scores, IReadOnlyList<Finding> Findings) Compare(
        double[] actual,
        params double[][] methods
    )
    {
        var actuals = new Actuals(new HourlySeries(new("synthetic"), Start, actual), new() { Screen = false });
        var board = new Scoreboard(ForecastTask.Hourly, QuantileLevels.Default);
        var runs = methods
            .Select((forecasts, k) => new MethodRun($"method{k}", new(), [.. forecasts.Chunk(24).Select(Issue)]))
            .ToList();
        runs.ForEach(run => board.Add(actuals, run));
        board.AddBaseline(actuals, runs[0]);
        return board.Compare(Direct.Statistics);
    }

    private static (Instant, LoadForecast) Issue(double[] loads, int day) =>
        (
            Start + Duration.FromDays(day),
            new HourlyForecast(
                Start + Duration.FromDays(day),
                loads,
                [.. loads.SelectMany(load => new[] { load - 1, load, load + 1 })],
                []
            )
        );
}
