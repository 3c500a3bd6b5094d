using System.Collections.Concurrent;
using Forecasting.Examples;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Holidays;
using Forecasting.Models.Holidays.Gefr;
using Forecasting.Models.Holidays.LastYear;
using Forecasting.Models.Holidays.Occurrences;
using Forecasting.Models.Methods;
using Forecasting.Models.Tests.Hourly;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Testing;
using NodaTime;

namespace Forecasting.Models.Tests.Holidays;

/// <summary>What holds for every holiday method in the catalogue, on synthetic load with one holiday a year.</summary>
public sealed class EveryHolidayMethodTests
{
    private static readonly Holiday Feast = new(new(2024, 7, 17), "Feast");

    private static readonly HourlySeries Years = SyntheticLoad.Hours(
        new(2017, 6, 1),
        days: 2620,
        info: SyntheticLoad.Toronto with
        {
            Calendar = new()
            {
                Holidays =
                [
                    .. Enumerable.Range(0, 8).Select(back => Feast with { Date = Feast.Date.PlusWeeks(-52 * back) }),
                ],
            },
        }
    );

    private static readonly Instant Origin = Years.Midnight(2024, 7, 17);
    private static readonly QuantileLevels Levels = QuantileLevels.Of([0.01, 0.1, 0.5, 0.9, 0.99]);
    private static readonly ConcurrentDictionary<string, IHolidayModel> Models = [];

    public static TheoryData<string> Methods => Runs.Methods(ForecastTask.Holidays);

    [Theory]
    [MemberData(nameof(Methods))]
    public void Doubling_the_load_after_an_origin_leaves_its_forecast_unchanged(string method) =>
        Assert.Equal(
            Backtested(method, Years).Quantiles,
            Backtested(method, Years.WithLoad((time, load) => time >= Origin ? 2 * load : load)).Quantiles
        );

    [Theory]
    [MemberData(nameof(Methods))]
    public void Later_actual_weather_is_never_used_once_an_archive_has_begun(string method)
    {
        var begun = Years with
        {
            IssuedWeather = [.. Years.Issue(Origin - Duration.FromDays(9), Origin - Duration.FromDays(9))],
        };
        var known = begun.WithTemperature((time, celsius) => time >= Origin ? double.NaN : celsius);
        var later = begun with
        {
            IssuedWeather = [.. begun.IssuedWeather, .. Years.Issue(Origin + Duration.FromHours(1), Origin, warmer: 9)],
        };

        Assert.Equal(Backtested(method, known).Quantiles, Backtested(method, later).Quantiles);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_issued_forecast_takes_the_place_of_the_weather(string method)
    {
        var warmer = Years.WithTemperature((time, celsius) => time >= Origin ? celsius + 6 : celsius);
        var issued = Years with { IssuedWeather = [.. Years.Issue(Origin - Duration.FromHours(3), Origin, warmer: 6)] };
        var expected = Peak(method, warmer).Load;
        var actual = Peak(method, issued).Load;

        // An issued forecast is doubted. That lifts the median of a day's highest hour a little, which only auto
        // forecasts.
        Assert.Equal(expected, actual, method == "auto" ? 0.05 * Math.Abs(expected - Peak(method, Years).Load) : 1e-6);
    }

    [Fact]
    public void A_distant_new_holiday_is_forecast_from_its_own_season()
    {
        var winter = Years.Midnight(2024, 1, 10);
        var newcomer = new Holiday(Feast.Date.PlusDays(-1), "Feast (observed)");
        var history = Years.Slice(0, Years.IndexOf(winter));
        var method = Catalogue.Find(ForecastTask.Holidays, "last-year");
        var model = (IHolidayModel)ModelFactory.Fit(method, history, screen: true, Direct.Context(method)).Model;

        var peaks = HolidayForecaster.Forecast(model, history, winter, [newcomer, Feast], Levels);

        Assert.InRange(peaks.Peaks[0].Load / peaks.Peaks[1].Load, 0.9, 1.1);
        Assert.Contains(peaks.Findings, finding => finding.Message.Contains("near its date", StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Quantiles_stay_in_order_five_degrees_beyond_anything_seen(string method)
    {
        var heat = Years.Inputs[InputNames.Temperature].Max() + 5;

        Runs.AssertOrdered(
            Peak(method, Years.WithTemperature((time, celsius) => time >= Origin ? heat : celsius)).Quantiles
        );
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Daily_peaks_without_weather_and_with_gaps_will_do(string method)
    {
        var days = Years
            .WithoutWeather()
            .WithLoad((time, load) => (Origin - time).TotalHours is > 20 and < 40 ? double.NaN : load)
            .ToDays();

        Assert.InRange(Backtested(method, days).Load / Years.ToDays().Load[days.IndexOf(Feast.Date)], 0.75, 1.25);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_saved_model_forecasts_as_the_fitted_one(string method)
    {
        var found = Catalogue.Find(ForecastTask.Holidays, method);
        var loaded = (IHolidayModel)ModelFactory.Load(found, found.FormatVersion, ModelOf(method).Save());

        Assert.Equal(
            Peak(method, Years).Quantiles,
            HolidayForecaster.Forecast(loaded, Years.KnownAt(Origin), Origin, [Feast], Levels).Peaks[0].Quantiles
        );
    }

    [Fact]
    public void Days_not_yet_seen_are_named_and_widen_the_bands()
    {
        var origin = Origin - Duration.FromDays(40);

        var forecast = HolidayForecaster.Forecast(
            ModelOf("fmlr"),
            Years.Slice(0, Years.IndexOf(origin)),
            origin,
            [Feast],
            Levels
        );

        var far = forecast.Peaks[0];
        var near = Peak("fmlr", Years);
        Assert.Equal(["DAYS_ASSUMED", "WEATHER_MISSING"], forecast.Findings.Select(finding => finding.Code));
        Assert.True(far.Quantiles[^1] - far.Load > near.Quantiles[^1] - near.Load);
        Assert.InRange(far.Load, far.Fuzzy!.Value.Low, far.Fuzzy.Value.High);
    }

    [Fact]
    public void Last_year_needs_no_other_service_and_follows_the_years_after_its_fit()
    {
        var method = new LastYearMethod();
        var days = Years.ToDays();
        var model = HolidayForecaster
            .Fit(method, Years.Slice(0, 9000), screen: true, new(new(method), null!, null!))
            .Model;

        var forecast = HolidayForecaster.Forecast(
            model,
            Years.KnownAt(Origin),
            Origin,
            [Feast, new(new(2024, 7, 18), "Coronation")],
            Levels
        );

        Assert.Equal(days.Load[days.IndexOf(Feast.Date.PlusWeeks(-52))], forecast.Peaks[0].Load);
        Assert.InRange(forecast.Peaks[1].Load / forecast.Peaks[0].Load, 0.7, 1.3);
        Assert.Contains(forecast.Findings, finding =>
            finding.Code == "HOLIDAY_FALLBACK" && finding.Message.StartsWith("Coronation", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_holiday_in_an_abnormal_period_is_not_learnt_from()
    {
        var days = Years.ToDays();
        var outage = Origin - Duration.FromDays(364);

        var peak = Backtested(
            "last-year",
            days with
            {
                Info = days.Info with
                {
                    Abnormal = [new(outage + Duration.FromHours(9), outage + Duration.FromHours(20))],
                },
            }
        );

        Assert.Equal(days.Load[days.IndexOf(Feast.Date.PlusWeeks(-104))], peak.Load);
    }

    [Theory]
    [InlineData("last-year", false)]
    [InlineData("fslr", false)]
    [InlineData("fmlr", true)]
    public void Actual_weather_is_owned_to_only_by_a_method_that_reads_it(string method, bool isSaid) =>
        Assert.Equal(
            isSaid,
            Runs.Run(ForecastTask.Holidays, method, Years.ToDays(), new() { Origin = Origin })
                .Findings.Any(finding => finding.Code == "ACTUAL_WEATHER")
        );

    [Fact]
    public void Old_load_is_warned_of_and_older_still_is_refused()
    {
        var days = Years.Slice(0, Years.IndexOf(Origin - Duration.FromDays(500))).ToDays();
        MethodRun After(int age) =>
            Runs.Run(
                ForecastTask.Holidays,
                "last-year",
                days,
                new() { Origin = days.EndOfLoad() + Duration.FromDays(age) }
            );

        Assert.Empty(After(1).Findings);
        Assert.Contains(
            "30 days before the origin",
            Assert.Single(After(30).Findings).Message,
            StringComparison.Ordinal
        );
        Assert.Equal("NO_RECENT_LOAD", Assert.Throws<ForecastingException>(() => After(401)).Reason);
    }

    [Theory]
    [InlineData("pso")]
    [InlineData("cma-es")]
    public void Another_optimizer_can_choose_gefrs_terms(string optimizer)
    {
        var method = new GefrMethod();
        var days = Years.ToDays();

        var fit = HolidayForecaster.Fit(
            method,
            days.KnownAt(Origin),
            screen: true,
            Direct.Context(method, "cycles=10", $"optimizer={optimizer}")
        );

        var forecast = HolidayForecaster.Forecast(fit.Model, days.KnownAt(Origin), Origin, [Feast], Levels);
        Assert.False(forecast.IsFallback);
        Assert.Equal(1, forecast.Peaks[0].Load / days.Load[days.IndexOf(Feast.Date)], 0.1);
    }

    // Student's t with four degrees of freedom, from R's qt(c(0.01, 0.1), 4).
    [Fact]
    public void The_bands_are_those_of_students_t() =>
        Assert.Equal(
            [-3.746947, -1.533206, 0, 1.533206, 3.746947],
            HolidayBands.Quantiles(0, 1, Levels),
            (expected, actual) => Math.Abs(expected - actual) < 1e-6
        );

    private static IHolidayModel ModelOf(string name) => Models.GetOrAdd(name, _ =>
        {
            var method = (IHolidayMethod)Catalogue.Find(ForecastTask.Holidays, name);
            return HolidayForecaster
                .Fit(method, Years.KnownAt(Origin - Duration.FromDays(60)), screen: true, Runs.Quick(method))
                .Model;
        });

    private static HolidayPeak Peak(string method, HourlySeries series) =>
        HolidayForecaster.Forecast(ModelOf(method), series.KnownAt(Origin), Origin, [Feast], Levels).Peaks.Single();

    private static HolidayPeak Backtested(string method, LoadSeries series)
    {
        var (origin, forecast) = Runs.Run(
                ForecastTask.Holidays,
                method,
                series,
                new()
                {
                    First = Feast.Date,
                    Rolling = new(),
                    Levels = Levels,
                }
            )
            .Forecasts.Single();
        Assert.Equal(Origin, origin);
        return ((HolidayForecast)forecast).Peaks.Single();
    }
}
