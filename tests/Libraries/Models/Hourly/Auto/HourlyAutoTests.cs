using Forecasting.Examples;
using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Hourly.SeasonalNaive;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Scoring;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using MathNet.Numerics.Distributions;
using NodaTime;

namespace Forecasting.Models.Tests.Hourly.Auto;

/// <summary>
/// What the hourly <c>auto</c> promises beyond every other method, on synthetic load unless a grid is named.
/// </summary>
public sealed class HourlyAutoTests
{
    private static readonly HourlyAutoMethod Method = new();
    private static readonly HourlySeries Long = SyntheticLoad.Hours(new(2023, 1, 2), days: 730);
    private static readonly Instant Trained = Long.Midnight(2024, 6, 3);
    private static readonly HourlySeries Short = Long.Slice(
        Long.IndexOf(Trained) - (56 * 24),
        Long.IndexOf(Trained) + (28 * 24)
    );
    private static readonly Lazy<CalibratedModel> Model = new(() => Fit(Long, Direct.Context(Method)));

    [Fact]
    public void It_halves_the_error_of_last_weeks_load_with_honest_bands()
    {
        var scores = Walk(Long, days: 200);

        Assert.InRange(scores.Accuracy.Mae, 0, 0.5 * Score("seasonal-naive", Long).Scores.Accuracy.Mae);
        Assert.InRange(scores.CoveragePercent!.Value, 76, 84);
    }

    // The limit is the project's floor; the best peer scores 1.13 and 0.473.
    [Fact]
    public void It_keeps_its_accuracy_on_new_england()
    {
        var grid = RealGrid.Named("isone");

        var scores = grid.Score(ForecastTask.Hourly, "auto", grid.DayAhead).Scores;

        Assert.InRange(scores.Accuracy.MapePercent!.Value, 0, 1.04);
        Assert.InRange(scores.CoveragePercent!.Value, 77, 83);
    }

    // Spring in Sydney: the weeks forecast are warmer than any that were learnt from.
    [Fact]
    public void Eight_weeks_of_real_load_beat_last_weeks_by_far()
    {
        var first = new LocalDate(2018, 11, 1);
        var grid = RealGrid.Named("nsw") with
        {
            Edit = hours => hours.Slice(hours.IndexOf(hours.Info.Zone.StartOf(first.PlusWeeks(-8))), hours.Count),
        };
        double Error(string method) =>
            grid.Score(
                ForecastTask.Hourly,
                method,
                grid.DayAhead with
                {
                    First = first,
                    Last = first.PlusDays(27),
                }
            ).Scores.Accuracy.Mae;

        Assert.InRange(Error("auto") / Error("seasonal-naive"), 0, 0.6);
    }

    [Theory]
    [InlineData(true, "HISTORY_SHORT")]
    [InlineData(false, "NO_WEATHER")]
    public void Eight_weeks_beat_last_weeks_load_with_or_without_weather(bool weather, string finding)
    {
        var series = weather ? Short : Short.WithoutWeather();

        var (scores, report) = Score("auto", series);

        Assert.InRange(scores.Accuracy.Mae, 0, 0.85 * Score("seasonal-naive", series).Scores.Accuracy.Mae);
        Assert.Contains(report.Findings, found => found.Code == finding);
    }

    [Fact]
    public void Ten_days_of_history_repeat_last_week_and_say_so()
    {
        var fit = HourlyTraining.Fit(Method, Long.Slice(0, 240), screen: true, Direct.Context(Method));

        Assert.IsType<SeasonalNaiveMethod>(CalibratedModel.Load(Method, Method.FormatVersion, fit.Model.Save()).Model);
        Assert.Contains(fit.Report.Findings, finding => finding.Code == "HISTORY_SHORT");
    }

    [Fact]
    public void Net_load_that_turns_negative_under_the_sun_is_learnt_from_a_further_input()
    {
        var random = new Random(1);
        var clearness = Enumerable.Range(0, 90).Select(_ => 0.2 + (0.8 * random.NextDouble())).ToList();
        double[] sun =
        [
            .. Short.Load.Select((_, t) => clearness[t / 24] * Math.Max(0, Math.Sin(((t % 24) - 6) * Math.PI / 12))),
        ];
        var capacity = 1.6 * Short.Load.Average();
        var net = Short with { Load = [.. Short.Load.Zip(sun, (load, light) => load - (capacity * light))] };

        var informed = Score("auto", net.With("irradiance", sun));
        var blind = Score("auto", net);

        Assert.Contains(informed.Report.Findings, finding => finding.Code == "NET_LOAD");
        Assert.InRange(informed.Scores.Accuracy.Mae, 0, 0.6 * blind.Scores.Accuracy.Mae);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-5)]
    [InlineData(-1234.567)]
    [InlineData(0.3)]
    [InlineData(1e12)]
    public void A_load_that_never_changes_is_forecast_as_it_is(double constant)
    {
        var run = Runs.Run(
            ForecastTask.Hourly,
            "auto",
            Short.WithLoad((_, _) => constant),
            new() { Origin = Trained, Screen = false }
        );

        var forecast = (HourlyForecast)run.Forecasts[0].Forecast;
        Assert.All(forecast.Load.Concat(forecast.Quantiles), load =>
            Assert.Equal(constant, load, 1e-3 * Math.Max(1, Math.Abs(constant)))
        );
    }

    [Fact]
    public void A_new_factory_is_absorbed_within_a_week()
    {
        var factory = 0.2 * Long.Load.Average();

        var bias = Walk(
            Long.WithLoad((time, load) => time >= Trained ? load + factory : load),
            days: 7,
            skip: 7
        ).Accuracy.Bias;

        Assert.InRange(Math.Abs(bias), 0, 0.12 * factory);
    }

    [Fact]
    public void A_frozen_meter_in_the_last_day_is_reported_and_not_followed()
    {
        var origin = Trained + Duration.FromDays(9);
        var stuck = Long.Load[Long.IndexOf(origin) - 20];

        var frozen = Forecast(
            Long.WithLoad((time, load) => (origin - time).TotalHours is > 0 and <= 20 ? stuck : load),
            origin
        );
        var sound = Forecast(Long, origin);

        Assert.Contains(frozen.Findings, finding => finding.Code == "FROZEN_METER");
        Assert.InRange(Accuracy.Of(sound.Load.Zip(frozen.Load))!.MapePercent!.Value, 0, 3);
    }

    [Fact]
    public void A_declared_outage_yesterday_does_not_drag_today_down()
    {
        var origin = Trained + Duration.FromDays(9);
        var outage = new Interval(origin - Duration.FromHours(15), origin);
        var series = Long.WithLoad((time, load) => outage.Contains(time) ? 0.3 * load : load) with
        {
            Info = Long.Info with { Abnormal = [outage] },
        };

        Assert.InRange(
            Accuracy.Of(Forecast(Long, origin).Load.Zip(Forecast(series, origin).Load))!.MapePercent!.Value,
            0,
            3
        );
    }

    [Fact]
    public void The_explanation_sums_to_the_forecast_and_puts_a_heat_wave_down_to_the_weather()
    {
        var origin = Long.Midnight(2024, 7, 16) + Duration.FromHours(10);

        var usual = Forecast(Long, origin);
        var hot = Forecast(Long.WithTemperature((time, celsius) => time >= origin ? celsius + 5 : celsius), origin);

        Assert.Equal(
            hot.Load,
            hot.Explanations!.Select(parts => parts.Level + parts.Calendar + parts.Weather + parts.RecentErrors),
            (a, b) => Math.Abs(a - b) < 1e-6
        );
        var rise = hot.Load.Sum() - usual.Load.Sum();
        Assert.True(rise > 0);
        Assert.Equal(
            1,
            (hot.Explanations!.Sum(parts => parts.Weather) - usual.Explanations!.Sum(parts => parts.Weather)) / rise,
            0.25
        );
    }

    [Fact]
    public void Each_days_peak_probabilities_sum_to_one_and_favour_the_hours_near_its_peak()
    {
        var forecast = Forecast(Long, Trained);

        Assert.Equal(1, forecast.PeakProbability.Sum(), 1e-9);
        Assert.Equal(forecast.Load.Max(), forecast.Days.Single().Load);
        Assert.Equal(0, forecast.PeakProbability[Array.IndexOf(forecast.Load, forecast.Load.Min())]);
    }

    [Fact]
    public void A_stream_with_a_restart_and_no_sight_of_later_hours_ends_in_the_state_of_a_rebuild()
    {
        var end = Trained + Duration.FromHours(400);
        var whole = new SeriesSource(Long);
        var streamed = HourlyForecaster.Start(Model.Value, Long.Info, whole, Trained);
        for (var now = Trained; now <= end; now += Duration.FromHours(5))
        {
            streamed.Observe(new SeriesSource(Long.Slice(Long.IndexOf(now) - 5, Long.IndexOf(now))), now);
            streamed.Forecast(whole, new(now, Horizon.Hours(30), QuantileLevels.Default));
            streamed = HourlyForecaster.Restore(Model.Value, Long.Info, streamed.SaveState())!;
        }

        Assert.Equal(HourlyForecaster.Start(Model.Value, Long.Info, whole, end).SaveState(), streamed.SaveState());
    }

    [Fact]
    public void The_model_does_not_depend_on_the_threads_or_on_the_incumbent()
    {
        var series = Long.Slice(Long.IndexOf(Trained) - (130 * 24), Long.Count);
        byte[] Saved(HourlySeries hours, int threads) =>
            Fit(hours, Direct.Context(Method) with { Parallel = new() { MaxDegreeOfParallelism = threads } }).Save();

        Assert.Equal(Saved(series, 1), Saved(series.With(InputNames.Incumbent, series.Load), 3));
    }

    [Fact]
    public void Declared_noise_in_the_temperatures_is_not_counted_twice()
    {
        var random = new Random(2);
        var noisy = Long.WithTemperature(
            (time, celsius) => time >= Trained ? Normal.Sample(random, celsius, 1.5) : celsius
        );

        Assert.InRange(
            Walk(noisy with { Info = Long.Info with { WeatherErrorCelsius = 1.5 } }, days: 200).CoveragePercent!.Value,
            75,
            85
        );
    }

    [Fact]
    public void Months_of_exact_past_temperatures_do_not_cancel_a_declared_weather_error()
    {
        var origin = Long.Midnight(2024, 8, 14);
        var live = Long.WithLoad((time, load) => time >= origin ? double.NaN : load);
        static double Width(HourlyForecast forecast) => forecast.Quantiles.Chunk(3).Sum(hour => hour[2] - hour[0]);

        Assert.True(
            Width(Forecast(live with { Info = Long.Info with { WeatherErrorCelsius = 2 } }, origin))
                > 1.15 * Width(Forecast(live, origin))
        );
    }

    private static CalibratedModel Fit(HourlySeries series, FitContext context) =>
        HourlyTraining.Fit(Method, series.Slice(0, series.IndexOf(Trained)), screen: true, context).Model;

    private static HourlyForecast Forecast(HourlySeries series, Instant origin)
    {
        var source = new SeriesSource(series);
        return HourlyForecaster
            .Start(Model.Value, series.Info, source, origin)
            .Forecast(source, new(origin, Horizon.Hours(24), QuantileLevels.Default) { Explain = true });
    }

    /// <summary>Scores the shared model a day ahead, from the end of its training.</summary>
    private static Scores Walk(HourlySeries series, int days, int skip = 0)
    {
        var source = new SeriesSource(series);
        var forecaster = HourlyForecaster.Start(Model.Value, series.Info, source, Trained);
        return Score(
            series,
            Enumerable
                .Range(skip, days)
                .Select(day =>
                {
                    forecaster.Observe(source, Trained + Duration.FromDays(day));
                    return forecaster.Forecast(source, new(forecaster.End, Horizon.Hours(24), QuantileLevels.Default));
                })
        );
    }

    private static (Scores Scores, ModelReport Report) Score(string method, HourlySeries series)
    {
        var run = Runs.Run(
            ForecastTask.Hourly,
            method,
            series,
            new() { First = series.Info.Zone.DateOf(Trained), Rolling = new() }
        );
        return (Score(series, run.Forecasts.Select(issue => (HourlyForecast)issue.Forecast)), run.Report);
    }

    private static Scores Score(HourlySeries series, IEnumerable<HourlyForecast> forecasts) =>
        Scores.Of(
            [
                .. forecasts.SelectMany(forecast =>
                    forecast
                        .Load.Zip(series.Load.Skip(series.IndexOf(forecast.Start)), forecast.Quantiles.Chunk(3))
                        .Select(hour => new Outcome(hour.Second, hour.First, hour.Third))
                ),
            ],
            QuantileLevels.Default
        )!;
}
