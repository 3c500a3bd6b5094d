using Forecasting.Models.Backtesting;
using Forecasting.Models.Hourly;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Models.Tests.Hourly;

public sealed class MeterTests
{
    private static readonly LocalDate s_fault = new(2023, 8, 22);

    [Theory]
    [InlineData(0.001, "auto")]
    [InlineData(1000, "auto")]
    [InlineData(0.1, "seasonal-naive")]
    public void A_new_unit_is_held_back_for_two_weeks_and_then_forecast_in(double ratio, string method)
    {
        var town = Town.InRome with { Change = (time, load) => time.Date >= s_fault ? ratio * load : load };

        var served = town.Served(s_fault.PlusDays(-1), origins: 36, method: method).Skip(1).ToList();

        Assert.All(served[2..14], forecast => Assert.True(forecast.IsFallback && Town.Says(forecast, Codes.UnitJump)));
        Assert.All(served[14..], forecast => Assert.InRange(town.Error(forecast), 0, 4));
        Assert.True(Town.Says(served[15], Codes.UnitJump) && !served[15].IsFallback);
    }

    [Theory]
    [InlineData(0, 0, Codes.Dropout)]
    [InlineData(0, 0.02, Codes.Dropout)]
    [InlineData(0.03, 0.01, Codes.Dropout)]
    [InlineData(97, 0, Codes.FrozenMeter)]
    public void A_dead_meter_stays_stale_however_long_it_is_dead(double value, double noise, string code)
    {
        var random = new Random(9);
        var revival = s_fault.PlusDays(50);
        var town = Town.InRome with
        {
            Meter = (time, load) =>
                time.Date >= s_fault && time.Date < revival ? value + (noise * ((4 * random.NextDouble()) - 2)) : load,
        };

        var served = town.Served(s_fault, origins: 60);

        Assert.All([.. served[2..51], town.Forecast(s_fault.PlusDays(45), days: 1)], forecast =>
        {
            Assert.True(forecast.IsFallback && Town.Says(forecast, Codes.StaleData) && Town.Says(forecast, code));
            Assert.InRange(town.Error(forecast), 0, 5);
            Assert.InRange(forecast.Quantiles[2] - forecast.Quantiles[0], 10, 60);
        });
        Assert.False(served[^1].IsFallback);
        Assert.InRange(town.Error(served[^1]), 0, 4);
    }

    [Fact]
    public void A_net_load_that_passes_near_zero_is_in_no_other_unit()
    {
        double[] sunnyNoon = [70, 41, 12, 0.02, 9, 38, 75];
        var town = Town.InRome with
        {
            Meter = (time, load) =>
                time.Date == s_fault && time.Hour is >= 9 and <= 15 ? sunnyNoon[time.Hour - 9] : load,
        };

        var findings = Screener.Screen(town.Until(s_fault.PlusDays(20))).Findings;

        Assert.DoesNotContain(findings, finding => finding.Code is Codes.UnitJump or Codes.Dropout);
    }

    [Theory]
    [InlineData(1970, "1970-01-01 01:00")]
    [InlineData(2099, "2099-01-01 01:00")]
    public void A_stray_reading_is_named_and_changes_nothing(int year, string named)
    {
        var clean = Town.InRome.Until(s_fault);
        var stray = clean.IndexOf(Instant.FromUtc(year, 1, 1, 0, 0));
        var first = Math.Min(0, stray);
        double[] load = [.. Enumerable.Repeat(double.NaN, Math.Max(clean.Count, stray + 1) - first)];
        clean.Load.CopyTo(load, -first);
        load[stray - first] = 97.3;

        var run = Runs.Run(
            ForecastTask.Hourly,
            "auto",
            new HourlySeries(clean.Info, clean.TimeAt(first), load),
            new BacktestPlan()
        );

        Assert.Contains(named, Assert.Single(run.Findings).Message, StringComparison.Ordinal);
        Assert.Equal(
            Town.InRome.Forecast(s_fault, days: 1).Quantiles,
            ((HourlyForecast)run.Forecasts[0].Forecast).Quantiles
        );
    }

    [Theory]
    [InlineData(10)]
    [InlineData(2)]
    [InlineData(60)]
    public void A_large_grids_model_does_not_forecast_a_feeder_in_silence(int days)
    {
        var grid = Town.InRome with { Change = (_, load) => 150 * load };
        var feeder = Town.InRome with { First = s_fault.PlusDays(-days), Change = (_, load) => 0.03 * load };
        var method = (IHourlyMethod)Catalogue.Find(ForecastTask.Hourly, "auto");
        var model = HourlyTraining.Fit(method, grid.Until(new(2023, 6, 20)), screen: true, Runs.Quick(method)).Model;
        var history = feeder.Until(s_fault);
        var source = new SeriesSource(history);

        var forecaster = HourlyForecaster.Start(model, feeder.Info, source, history.LoadEnd);
        var forecast = forecaster.Forecast(source, new(history.LoadEnd, Horizon.Days(1), QuantileLevels.Default));

        Assert.True(
            Town.Says(forecast, Codes.ImplausibleForecast) || feeder.Error(forecast) < 10,
            $"{feeder.Error(forecast)}% off"
        );
        Assert.InRange(forecast.Load.Max(), 0, 5 * history.Load.Max());
    }
}
