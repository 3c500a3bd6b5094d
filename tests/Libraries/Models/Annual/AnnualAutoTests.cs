using Forecasting.Testing.Reference;
using static Forecasting.Testing.Reference.AnnualTables;

namespace Forecasting.Models.Tests.Annual;

public sealed class AnnualAutoTests
{
    [Theory]
    [InlineData(10, 7.6)]
    [InlineData(5, 4.28)]
    public void It_is_at_least_as_accurate_as_the_peers_on_41_countries_with_a_band_that_holds(
        int years,
        double mostMape
    )
    {
        var score = HoldoutScore.Of("auto", Countries(), years, years);

        Assert.InRange(score.MeanMape, 0, mostMape);
        Assert.InRange(score.CoveragePercent, 72, 88);
    }

    [Fact]
    public void It_is_at_least_as_accurate_as_auto_arima_on_the_papers_tables() =>
        Assert.InRange(
            HoldoutScore.Of("auto", [Paper("tehran"), Paper("egypt"), Paper("kuwait")], 5, 5).MeanMape,
            0,
            5.27
        );

    [Fact]
    public void It_reports_its_parts_and_leaves_out_the_growth_rate_of_a_series_that_touches_zero()
    {
        var positive = Fit("auto", Paper("tehran")).Report;
        var signed = Fit("auto", Synthetic(-3, -1, 0, 2, 3, 5)).Report;

        Assert.Equal([1 / 3.0, 1 / 3.0, 1 / 3.0], positive.Parts.Select(part => part.Weight));
        Assert.Equal([0.5, 0.5], signed.Parts.Select(part => part.Weight));
        Assert.Contains(signed.Findings, finding => finding.Code == "GROWTH_RATE_LEFT_OUT");
    }

    [Fact]
    public void Even_a_flawless_trend_leaves_doubt_that_grows_with_the_horizon()
    {
        var widths = Fit("auto", Synthetic(Enumerable.Range(0, 20).Select(t => 100 * Math.Pow(1.03, t))))
            .Forecast(10)
            .Years.Select(year => Math.Log(year.Quantiles[2] / year.Quantiles[0]))
            .ToList();

        Assert.InRange(widths[0], 0.01, 0.1);
        Assert.Equal(10 * widths[0], widths[9], 1e-9);
    }

    [Fact]
    public void It_beats_drift_and_the_last_year_on_synthetic_growth_that_wanders()
    {
        var random = new Random(1);
        var all = Enumerable.Range(0, 100).Select(_ => Synthetic(Wandering())).ToList();

        var score = HoldoutScore.Of("auto", all, horizon: 5, yearsDropped: 5);

        Assert.InRange(score.MeanMape, 0, HoldoutScore.Of("drift", all, horizon: 5, yearsDropped: 5).MeanMape);
        Assert.InRange(score.MeanMape, 0, HoldoutScore.Of("naive", all, horizon: 5, yearsDropped: 5).MeanMape);
        Assert.InRange(score.CoveragePercent, 70, 90);

        IEnumerable<double> Wandering()
        {
            var load = 100.0;
            var growth = 0.08 * random.NextDouble();
            for (var year = 0; year < 30; year++)
            {
                growth = (0.93 * growth) + (0.03 * (random.NextDouble() - 0.45));
                load *= 1 + growth + (0.04 * (random.NextDouble() - 0.5));
                yield return load;
            }
        }
    }
}
