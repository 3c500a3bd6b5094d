using Forecasting.Models.Planning;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Testing.Reference;
using MathNet.Numerics.Distributions;

namespace Forecasting.Models.Tests.Annual;

public sealed class AnnualScenarioTests
{
    private static readonly AnnualSeries s_steady = AnnualTables.Synthetic(
        Enumerable.Range(0, 20).Select(year => 100 * Math.Pow(1.01, year))
    );

    [Theory]
    [InlineData(10, 8.0)]
    [InlineData(5, 5.0)]
    public void Drivers_beat_the_best_peers_on_real_countries(int years, double mape)
    {
        var score = DrivenCountries.Score(years, usesDrivers: true);

        Assert.InRange(score.MeanMape, 0, mape);
        Assert.InRange(score.CoveragePercent, 70, 88);
    }

    [Fact]
    public void A_load_that_follows_its_driver_is_forecast_to_go_on_following_it()
    {
        var random = new Random(1);
        var gdp = new List<double> { 100 };
        for (var year = 1; year < 35; year++)
        {
            gdp.Add(gdp[^1] * (year < 30 ? Normal.Sample(random, 1.02, 0.06) : 0.95));
        }

        var history = AnnualTables.Synthetic(gdp[..30].Select(level => Math.Pow(level, 0.8)));
        var assumptions = new Assumptions
        {
            Drivers = [.. gdp.Select((level, year) => new DriverValue("gdp", 2000 + year, level))],
        };

        var fit = AnnualTables.Fit("auto", history, assumptions, horizon: 5);

        Assert.Matches(
            @"^0\.[78]\d ± 0\.\d\d$",
            fit.Report.Parameters.Single(parameter => parameter.Name == "elasticity to gdp").Value
        );
        Assert.Equal(
            1,
            fit.Forecast(Assumptions.Base, QuantileLevels.Default).Years[^1].Load / Math.Pow(gdp[^1], 0.8),
            0.1
        );
    }

    [Fact]
    public void A_papers_method_says_that_it_ignores_drivers()
    {
        var driven = AnnualTables.Fit("linear", s_steady, new Assumptions { GrowthPercent = 9 }, horizon: 3);

        Assert.Contains(driven.Report.Findings, finding => finding.Code == Codes.InputUnused);
        Assert.Equal(
            AnnualTables.Fit("linear", s_steady).Path(3),
            driven.Forecast(Assumptions.Base, QuantileLevels.Default).Years.Select(year => year.Load)
        );
    }

    [Fact]
    public void A_past_addition_is_no_growth_and_a_future_one_adds_its_size()
    {
        var metered = s_steady with { Load = [.. s_steady.Load.Select((load, year) => year < 17 ? load : load + 8)] };
        var assumptions = new Assumptions
        {
            Additions = [new("mill", "flat", new(2017, 1, 1), 8), new("mill", "flat", new(2022, 1, 1), 20)],
        };

        var years = AnnualTables
            .Fit("auto", metered, assumptions, horizon: 3)
            .Forecast(Assumptions.Base, QuantileLevels.Default)
            .Years;

        var own = AnnualTables.Fit("auto", s_steady).Path(3);
        Assert.Equal(own[1] + 8, years[1].Load, 0.001);
        Assert.Equal(own[2] + 20, years[2].Load, 0.001);
    }

    [Theory]
    [InlineData(0.75)]
    [InlineData(1.3)]
    public void A_transfer_is_flagged_and_not_taken_for_growth(double factor)
    {
        var moved = s_steady with
        {
            Load = [.. s_steady.Load.Select((load, year) => year < 17 ? load : factor * load)],
        };

        var fit = AnnualTables.Fit("auto", moved);

        Assert.Equal([2017], fit.Forecast(5).Findings.Single(finding => finding.Code == Codes.LevelBreak).Years);
        Assert.Equal(factor, fit.Path(5)[^1] / AnnualTables.Fit("auto", s_steady).Path(5)[^1], 0.01);
    }

    [Fact]
    public void A_cool_year_is_no_break_and_noise_that_swamps_the_trend_is_named()
    {
        double[] weather = [0, 3, -4, 2, 5, -3, 0, 4, -5, 1, 3, -2, 4, -1, 2, 5, -9, 4, 0, 2];
        var noisy = s_steady with { Load = [.. weather.Select(percent => 100 + percent)] };

        var fit = AnnualTables.Fit("auto", noisy);

        var codes = fit.Report.Findings.Concat(fit.Forecast(5).Findings).Select(finding => finding.Code);

        Assert.Equal([Codes.NoisyTrend], codes);
        Assert.Empty(AnnualTables.Fit("auto", s_steady).Report.Findings);
    }
}
