using CsCheck;
using Forecasting.Models.Annual;
using Forecasting.Models.Methods;
using Forecasting.Models.Tests.Hourly;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using static Forecasting.Testing.Reference.AnnualTables;

namespace Forecasting.Models.Tests.Annual;

/// <summary>What holds for every annual method.</summary>
public sealed class AnnualForecasterTests
{
    public static TheoryData<string> Methods => [.. AnnualMethods.All.Select(method => method.Name)];

    [Theory, MemberData(nameof(Methods))]
    public void A_saved_model_forecasts_the_same_and_its_fit_is_reported(string method)
    {
        var fit = QuickFit(method, Paper("tehran"));

        var loaded = fit with { Model = (IAnnualModel)Method(method).Load(formatVersion: 1, fit.Model.Save()) };

        Assert.Equal(
            fit.Forecast(10).Years.SelectMany(year => year.Quantiles),
            loaded.Forecast(10).Years.SelectMany(year => year.Quantiles)
        );
        Assert.Equal(2020, loaded.Forecast(1).Years[0].Year);
        Assert.NotEmpty(fit.Report.Formula);
        Assert.InRange(fit.Report.InSample!.MapePercent!.Value, 1, 7);
        Assert.Contains(fit.Report.Tests, test => test.Name.StartsWith("Ljung-Box", StringComparison.Ordinal));
        Assert.Contains(fit.Report.Tests, test => test.Name.StartsWith("Constant variance", StringComparison.Ordinal));
    }

    [Theory, MemberData(nameof(Methods))]
    public void Results_scale_with_the_unit(string method)
    {
        var megawatts = Paper("tehran");

        var gigawatts = QuickFit(method, megawatts with { Load = [.. megawatts.Load.Select(load => load / 1000)] })
            .Forecast(10)
            .Years[9]
            .Quantiles;

        Assert.Equal(QuickFit(method, megawatts).Forecast(10).Years[9].Quantiles, gigawatts, (wanted, got) =>
            Math.Abs((1000 * got / wanted) - 1) < 1e-3
        );
    }

    [Theory, MemberData(nameof(Methods))]
    public void A_constant_series_is_forecast_as_that_constant_with_a_finding(string method)
    {
        var fit = Fit(method, Synthetic(Enumerable.Repeat(42.0, 12)));

        Assert.All(
            AnnualForecaster
                .Forecast(AnnualForecaster.Load(Method(method), fit.Model.Save()), 5, QuantileLevels.Default)
                .Years,
            year => Assert.Equal([42, 42, 42], year.Quantiles)
        );
        Assert.Equal("CONSTANT_SERIES", Assert.Single(fit.Report.Findings).Code);
    }

    [Theory, MemberData(nameof(Methods))]
    public void A_short_series_is_told_how_many_years_would_do(string method)
    {
        var needed = Method(method).YearsNeeded(new(Method(method)));
        var tehran = Paper("tehran");

        var refusal = Assert.Throws<ForecastingException>(() => Fit(method, tehran.Before(1995 + needed)));

        Assert.Equal(("SERIES_TOO_SHORT", null), (refusal.Reason, refusal.Field));
        Assert.Contains($"at least {needed} years", refusal.Message);
        Assert.InRange(QuickFit(method, tehran.Before(1996 + needed)).Path(1)[0], 3_500, 8_000);
    }

    [Theory, MemberData(nameof(Methods))]
    public void Any_series_gets_finite_ordered_quantiles_for_fifty_years(string method) =>
        Gen.Select(Gen.Int[-2, 3].Array[1, 16], Gen.Int[0, 3])
            .SampleRepeatably(
                (steps, shape) =>
                {
                    double total = 0;
                    var series = Synthetic(
                        steps.Select(step =>
                            shape switch
                            {
                                0 => step,
                                1 => total += step,
                                2 => Math.Pow(1e3, step),
                                _ => step == 0 ? double.NaN : 5 + (step / 3),
                            }
                        )
                    );
                    try
                    {
                        var fit = QuickFit(method, series);
                        Assert.All(fit.Forecast(50, 1e-12, 0.5, 0.999).Years, year =>
                            Assert.True(
                                year.Quantiles.Append(year.Load).All(double.IsFinite)
                                    && year.Quantiles.Order().SequenceEqual(year.Quantiles)
                            )
                        );
                        Assert.All(fit.Report.Tests, test => Assert.True(double.IsFinite(test.Statistic)));
                        Assert.DoesNotMatch("NaN|Infinity", fit.Report.Formula + string.Concat(fit.Report.Parameters));
                    }
                    catch (ForecastingException refusal)
                    {
                        Assert.Contains(refusal.Reason, new[] { "SERIES_TOO_SHORT", "POSITIVE_LOAD_NEEDED" });
                    }
                },
                count: method.EndsWith("svr", StringComparison.Ordinal) ? 20 : 100
            );

    [Fact]
    public void Missing_years_are_bridged_reported_and_not_scored()
    {
        var fit = Fit("drift", Synthetic(double.NaN, 10, 12, double.NaN, double.NaN, 18, 20, double.NaN));

        Assert.Equal([2003, 2004], Assert.Single(fit.Report.Findings).Years);
        Assert.Equal([2002, 2005, 2006], fit.Report.Fitted.Select(year => year.Year));
        Assert.Equal((2007, 22), (fit.Forecast(1).Years[0].Year, fit.Path(1)[0]));
    }

    [Fact]
    public void Later_years_move_the_origin_and_leave_the_coefficients()
    {
        var fit = Fit("drift", Synthetic(10, 12, 14));

        var forecast = AnnualForecaster.Forecast(
            AnnualForecaster.Observe(fit.Model, new(new("later"), 2004, [100])),
            1,
            QuantileLevels.Default
        );

        Assert.Equal((2005, 102), (forecast.Years[0].Year, forecast.Years[0].Load));
        Assert.Equal(2, forecast.GrowthPercent!.Value, 1e-9);
        Assert.Equal([2003], Assert.Single(forecast.Findings).Years);
    }

    [Fact]
    public void A_forecast_that_history_makes_implausible_is_flagged()
    {
        Assert.Equal([2006, 2007], Assert.Single(Fit("drift", Synthetic(55, 45, 35, 25)).Forecast(4).Findings).Years);
        Assert.Contains(Fit("exponential", Paper("egypt"), "correction=none").Forecast(20).Findings, finding =>
            finding.Code == "IMPLAUSIBLE_FORECAST"
        );
        Assert.Empty(Fit("auto", Paper("egypt")).Forecast(20).Findings);
    }

    [Fact]
    public void An_incomplete_last_year_or_a_recent_step_is_flagged_and_an_old_step_is_not()
    {
        var tehran = Paper("tehran");
        IEnumerable<Finding> Scaled(int from, double factor) =>
            Fit(
                    "auto",
                    tehran with
                    {
                        Load = [.. tehran.Load.Select((load, t) => tehran.FirstYear + t < from ? load : factor * load)],
                    }
                )
                .Forecast(5)
                .Findings;

        // 2019 was 6.6% above 2018.
        Assert.Contains("-36% in 2019", Assert.Single(Scaled(2019, 0.6)).Message, StringComparison.Ordinal);
        Assert.Equal([2016], Assert.Single(Scaled(2016, 1.4)).Years);
        Assert.Empty(Scaled(2000, 1.4));
    }

    [Fact]
    public void An_abnormal_period_is_said_to_have_no_effect()
    {
        var tehran = Paper("tehran");
        var lockdown = new NodaTime.Interval(
            NodaTime.Instant.FromUtc(2008, 1, 1, 0, 0),
            NodaTime.Instant.FromUtc(2009, 1, 1, 0, 0)
        );

        Assert.Equal(
            "ABNORMAL_YEARS_KEPT",
            Assert
                .Single(Fit("drift", tehran with { Info = tehran.Info with { Abnormal = [lockdown] } }).Report.Findings)
                .Code
        );
    }

    [Fact]
    public void An_origin_years_after_the_load_is_warned_of()
    {
        var run = Runs.Run(
            ForecastTask.Annual,
            "drift",
            Synthetic(10, 12, 14),
            new() { Origin = NodaTime.Instant.FromUtc(2005, 1, 1, 0, 0), HorizonYears = 1 }
        );

        var forecast = (AnnualForecast)run.Forecasts[0].Forecast;
        Assert.Equal([(2005, 20)], forecast.Years.Select(year => (year.Year, year.Load)));
        Assert.Equal([2003, 2004], Assert.Single(forecast.Findings).Years);
    }

    [Fact]
    public void A_backtest_says_which_years_it_chose() =>
        Assert.Equal(
            "The backtest covers 2012 to 2019.",
            Assert
                .Single(Runs.Run(ForecastTask.Annual, "drift", Paper("tehran"), new() { Rolling = new() }).Findings)
                .Message
        );

    [Theory]
    [InlineData("arima", "order=1,2")]
    [InlineData("arima-ga-svr", "order=1,3,0")]
    [InlineData("ga-svr", "optimizer=least-squares")]
    [InlineData("ga-svr", "gamma=1")]
    [InlineData("cubic", "optimizer=cukoo")]
    [InlineData("ets", "trend=2")]
    public void A_bad_setting_is_refused_before_the_data_is_looked_at(string method, string setting) =>
        Assert.Equal("settings", Assert.Throws<ForecastingException>(() => Fit(method, Synthetic(1), setting)).Field);

    private static Fitted<IAnnualModel> QuickFit(string method, AnnualSeries series) =>
        Fit(method, series, method.EndsWith("svr", StringComparison.Ordinal) ? ["population=6", "generations=1"] : []);
}
