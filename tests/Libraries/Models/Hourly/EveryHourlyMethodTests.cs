using System.Collections.Concurrent;
using Forecasting.Examples;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Hourly;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Scoring;
using Forecasting.Testing;
using NodaTime;

namespace Forecasting.Models.Tests.Hourly;

/// <summary>What holds for every hourly method in the catalogue, on synthetic load.</summary>
public sealed class EveryHourlyMethodTests
{
    private static readonly HourlySeries Summer = SyntheticLoad.Hours(new(2024, 6, 3), days: 56);
    private static readonly Instant Origin = Summer.Midnight(2024, 7, 15);
    private static readonly QuantileLevels Levels = QuantileLevels.Of([0.01, 0.1, 0.5, 0.9, 0.99]);
    private static readonly ConcurrentDictionary<string, CalibratedModel> Models = [];

    public static TheoryData<string> Methods => Runs.Methods(ForecastTask.Hourly);

    [Theory]
    [MemberData(nameof(Methods))]
    public void Doubling_the_load_after_an_origin_leaves_its_forecast_unchanged(string method)
    {
        var plan = new BacktestPlan
        {
            First = new(2024, 7, 14),
            Last = new(2024, 7, 16),
            Rolling = new() { Hour = 10 },
        };
        var origin = Origin + Duration.FromHours(10);
        List<HourlyForecast> Forecasts(HourlySeries series) =>
            [
                .. Runs.Run(ForecastTask.Hourly, method, series, plan)
                    .Forecasts.Select(issue => (HourlyForecast)issue.Forecast),
            ];

        var plain = Forecasts(Summer);
        var doubled = Forecasts(Summer.WithLoad((time, load) => time >= origin ? 2 * load : load));

        Assert.Equal(origin, plain[1].Start);
        Assert.Equal(plain[1].Load, doubled[1].Load);
        Assert.Equal(plain[1].Quantiles, doubled[1].Quantiles);
        Assert.NotEqual(plain[2].Quantiles, doubled[2].Quantiles);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_days_when_clocks_change_get_23_and_25_forecasts(string method)
    {
        foreach (var (day, hours) in new[] { (new LocalDate(2024, 3, 10), 23), (new LocalDate(2024, 11, 3), 25) })
        {
            var series = SyntheticLoad.Hours(day.PlusDays(-24), days: 27);

            var run = Runs.Run(
                ForecastTask.Hourly,
                method,
                series,
                new()
                {
                    First = day,
                    Last = day.PlusDays(1),
                    Rolling = new(),
                    Levels = Levels,
                }
            );

            Assert.Equal([hours, 24], run.Forecasts.Select(issue => Sound((HourlyForecast)issue.Forecast).Load.Length));
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Quantiles_stay_in_order_five_degrees_beyond_anything_seen(string method)
    {
        var seen = Summer.Inputs[InputNames.Temperature];

        Assert.All([seen.Max() + 5, seen.Min() - 5], extreme =>
            Sound(Forecast(method, Summer.WithTemperature((time, celsius) => time >= Origin ? extreme : celsius)))
        );
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void It_reaches_fourteen_days_and_stays_near_the_load(string method)
    {
        var forecast = Sound(Forecast(method, Summer, days: 14));

        Assert.Equal(14 * 24, forecast.Load.Length);
        Assert.InRange(Mape(forecast), 0, 20);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Gaps_in_the_history_and_just_before_the_origin_are_bridged_and_reported(string method)
    {
        var gapped = Summer.WithLoad(
            (time, load) => (Origin - time).TotalHours is (> 2 and < 8) or (> 300 and < 350) ? double.NaN : load
        );

        var forecast = Once(method, gapped);

        Assert.InRange(Mape(forecast), 0, 20);
        Assert.Contains(forecast.Findings, finding => finding.Code == "RECENT_GAP");
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Weather_that_ends_early_is_not_taken_as_zero(string method)
    {
        var end = Origin + Duration.FromHours(30);
        HourlyForecast After(double celsius) =>
            Sound(Forecast(method, Summer.WithTemperature((time, actual) => time >= end ? celsius : actual), days: 3));

        var full = Forecast(method, Summer, days: 3);
        var cut = After(double.NaN);

        Assert.Equal(full.Load[..24], cut.Load[..24]);
        Assert.Equal(
            UsesWeather(method) ? end : null,
            cut.Findings.SingleOrDefault(finding => finding.Code == "WEATHER_MISSING")?.Start
        );
        Assert.Equal(UsesWeather(method), !cut.Load.SequenceEqual(After(0).Load));
        Assert.Equal(UsesWeather(method), Width(cut) > Width(full) * (1 + 1e-9));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_series_without_weather_gets_a_forecast(string method) =>
        Assert.InRange(Mape(Once(method, Summer.WithoutWeather())), 0, 20);

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_saved_model_forecasts_as_the_fitted_one(string method)
    {
        var found = Catalogue.Find(ForecastTask.Hourly, method);
        var loaded = (CalibratedModel)ModelFactory.Load(found, found.FormatVersion, ModelOf(method).Save());

        Assert.Equal(Forecast(method, Summer).Quantiles, Forecast(loaded, Summer, days: 2).Quantiles);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Archived_weather_is_used_as_it_stood_at_the_origin(string method)
    {
        var archive = Summer
            .Issue(Origin - Duration.FromHours(1), Origin)
            .Concat(Summer.Issue(Origin + Duration.FromHours(1), Origin, warmer: 9));
        var otherActuals = Summer.WithTemperature((time, celsius) => time >= Origin ? celsius - 9 : celsius);

        var forecast = Forecast(method, otherActuals with { IssuedWeather = [.. archive] });

        Assert.Equal(Forecast(method, Summer).Load, forecast.Load);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_price_column_gets_the_papers_price_forecast(string method)
    {
        double[] price = [.. Summer.Load.Select((load, t) => (load / 20) + (t % 7))];
        var t = Summer.IndexOf(Origin);

        var forecast = Once(method, Summer.With(InputNames.Price, price));

        Assert.Equal(24, forecast.Price!.Length);
        Assert.Equal(
            price[t - 24] * (price[t - 1] / price[t - 25]) * forecast.Load[0] / Summer.Load[t - 24],
            forecast.Price[0],
            1e-9
        );
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_declared_outage_is_not_screened_and_the_forecast_recovers_from_it(string method)
    {
        var outage = new Interval(Summer.Midnight(2024, 6, 19), Summer.Midnight(2024, 6, 20));
        var series = Summer.WithLoad((time, load) => outage.Contains(time) ? 0 : load) with
        {
            Info = Summer.Info with { Abnormal = [outage] },
        };

        var run = Runs.Run(ForecastTask.Hourly, method, series, new() { Origin = Origin, Levels = Levels });

        Assert.DoesNotContain(run.Report.Findings, finding => finding.Code is "DROPOUT" or "FROZEN_METER");
        Assert.InRange(Mape(Sound((HourlyForecast)run.Forecasts[0].Forecast)), 0, 25);
    }

    [Fact]
    public void The_example_file_is_what_its_code_makes() =>
        Assert.Equal(
            File.ReadAllText(Repository.File("examples/synthetic-hourly.csv")),
            SyntheticLoad.Csv(SyntheticLoad.Example())
        );

    private static CalibratedModel ModelOf(string name) => Models.GetOrAdd(name, _ =>
        {
            var method = (IHourlyMethod)Catalogue.Find(ForecastTask.Hourly, name);
            return HourlyTraining
                .Fit(method, Summer.Slice(0, Summer.IndexOf(Origin)), screen: true, Runs.Quick(method))
                .Model;
        });

    private static bool UsesWeather(string method) => method is not ("pcr" or "seasonal-naive");

    private static HourlyForecast Forecast(string method, HourlySeries series, int days = 2) =>
        Forecast(ModelOf(method), series, days);

    private static HourlyForecast Forecast(CalibratedModel model, HourlySeries series, int days)
    {
        var source = new SeriesSource(series);
        return HourlyForecaster
            .Start(model, series.Info, source, Origin)
            .Forecast(source, new(Origin, Horizon.Days(days), Levels));
    }

    private static HourlyForecast Once(string method, HourlySeries series) =>
        Sound(
            (HourlyForecast)
                Runs.Run(ForecastTask.Hourly, method, series, new() { Origin = Origin, Levels = Levels })
                    .Forecasts.Single()
                    .Forecast
        );

    private static HourlyForecast Sound(HourlyForecast forecast)
    {
        Assert.False(forecast.IsFallback);
        Assert.All(forecast.Load, load => Assert.True(double.IsFinite(load)));
        Assert.All(forecast.Quantiles.Chunk(Levels.Count), Runs.AssertOrdered);
        return forecast;
    }

    private static double Mape(HourlyForecast forecast) =>
        Accuracy.Of(Summer.Load.Skip(Summer.IndexOf(Origin)).Zip(forecast.Load))!.MapePercent!.Value;

    private static double Width(HourlyForecast forecast) =>
        forecast.Quantiles.Chunk(Levels.Count).Sum(hour => hour[^1] - hour[0]);
}
