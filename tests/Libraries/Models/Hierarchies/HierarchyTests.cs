using Forecasting.Examples;
using Forecasting.Models.Hierarchies;
using Forecasting.Models.Methods;
using Forecasting.Models.Tests.Hourly;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Tests.Hierarchies;

public sealed class HierarchyTests
{
    private static readonly LocalDate s_today = new(2025, 6, 23);

    [Fact]
    public void Parents_add_up_with_weights_dates_and_learnt_losses()
    {
        var a = Feeder("a", seed: 1);
        var b = Feeder("b", seed: 2);
        var meter = a with
        {
            Info = a.Info with { Id = "metered" },
            Load = [.. a.Load.Zip(b.Load, (x, y) => 5 + (1.04 * (x + (0.5 * y))))],
        };
        Membership[] rows =
        [
            new("top", "metered"),
            new("top", "b", 0.5) { First = s_today.PlusDays(1) },
            new("metered", "a"),
            new("metered", "b", 0.5),
        ];

        var forecasts = Forecast(rows, a, b, meter);

        for (var t = 0; t < 48; t++)
        {
            var half = 0.5 * forecasts["b"].Load[t];
            var sum = forecasts["a"].Load[t] + half;
            Assert.Equal(5 + (0.04 * sum), forecasts["metered"].Losses![t], 1e-6);
            Assert.Equal(5 + (1.04 * sum), forecasts["metered"].Load[t], 1e-6);
            Assert.Equal(forecasts["metered"].Load[t] + (t < 24 ? 0 : half), forecasts["top"].Load[t], 1e-9);
        }

        var peak = forecasts["top"].Days[0];
        Assert.Equal(forecasts["a"].Load[a.Step.Between(a.LoadEnd, peak.PeakTime)], forecasts["a"].Days[0].Coincident);
    }

    [Theory]
    [InlineData(0, 1, 1e-6)]
    [InlineData(1, 0.25, 0.1)]
    public void Independent_errors_cancel_and_shared_ones_do_not(int seedStep, double expected, double tolerance)
    {
        // The standard error of a sum of 16 independent errors is a quarter of the sum of theirs.
        var feeders = Enumerable.Range(0, 16).Select(k => Feeder($"f{k}", k * seedStep)).ToArray();

        var forecasts = Forecast([.. feeders.Select(feeder => new Membership("top", feeder.Info.Id))], feeders);

        Assert.Equal(expected, Width("top") / feeders.Sum(feeder => Width(feeder.Info.Id)), tolerance);

        double Width(string id) => forecasts[id].Quantiles.Chunk(3).Sum(band => band[2] - band[0]);
    }

    [Fact]
    public void A_late_member_does_not_hold_up_its_parent()
    {
        var current = Feeder("current", seed: 1);
        var late = Feeder("late", seed: 2).Slice(0, current.Count - 100);

        var top = Forecast([new("top", "late"), new("top", "current")], late, current)["top"];

        Assert.Equal(current.LoadEnd, top.Start);
        Assert.Contains(
            "'late'",
            top.Findings.Single(finding => finding.Code == Codes.LateMember).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("top>mill top>milk", Codes.UnknownMember, "Did you mean 'mill'?")]
    [InlineData("top>x x>y y>x y>mill", Codes.HierarchyCycle, "'x' holds 'y' holds 'x'")]
    [InlineData("top>mill TOP>Mill", Codes.InvalidHierarchy, "'mill' under 'top' twice")]
    public void A_faulty_hierarchy_is_refused_by_name(string rows, string reason, string words)
    {
        var memberships = rows.Split(' ')
            .Select(row => row.Split('>'))
            .Select(pair => new Membership(pair[0], pair[1]))
            .ToList();

        var refusal = Assert.Throws<ForecastingException>(() => new Hierarchy(memberships, ["mill"]));

        Assert.Equal(reason, refusal.Reason);
        Assert.Contains(words, refusal.Message, StringComparison.Ordinal);
    }

    private static HourlySeries Feeder(string id, int seed) =>
        SyntheticLoad.Hours(
            s_today.PlusDays(-120),
            days: 120,
            seed: seed,
            info: SyntheticLoad.Toronto with
            {
                Id = id,
            }
        );

    private static Dictionary<string, HourlyForecast> Forecast(Membership[] rows, params HourlySeries[] series)
    {
        const string Method = "seasonal-naive";
        var hierarchy = new Hierarchy(rows, [.. series.Select(one => one.Info.Id)]);
        var backtest = new HierarchyBacktest(hierarchy, series, new() { Horizon = Horizon.Days(2) });
        var runs = series
            .Where(one => !hierarchy.IsParent(one.Info.Id))
            .ToDictionary(
                one => one.Info.Id,
                one => Runs.Run(ForecastTask.Hourly, Method, one, backtest.PlanFor(one.Info.Id))
            );
        Assert.Empty(backtest.AddParents(Method, runs));
        return runs.ToDictionary(run => run.Key, run => (HourlyForecast)run.Value.Forecasts[0].Forecast);
    }
}
