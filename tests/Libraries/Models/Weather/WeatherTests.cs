using System.Globalization;
using Forecasting.Examples;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Hourly;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Methods;
using Forecasting.Models.Outlooks;
using Forecasting.Models.Tests.Hourly;
using Forecasting.Models.Weather;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using NodaTime;

namespace Forecasting.Models.Tests.Weather;

public sealed class WeatherTests
{
    private const int Days = 240;
    private const string Near = "temperature@near";

    private static readonly LocalDate s_first = new(2024, 1, 1);
    private static readonly LocalDate s_lastDay = s_first.PlusDays(Days - 1);
    private static readonly HourlySeries s_town = SyntheticLoad.Hours(s_first, Days);
    private static readonly double[] s_celsius = s_town.Inputs[InputNames.Temperature];

    [Fact]
    public void The_station_that_drives_the_load_is_chosen_and_a_short_history_stays_nearer_the_mean()
    {
        var series = WithStations(s_town);

        var chosen = WeightOfNear(series);
        var cautious = WeightOfNear(series.Slice(0, 30 * 24));

        Assert.InRange(chosen, 0.75, 1);
        Assert.InRange(cautious, 0.3, 0.55);

        static double WeightOfNear(HourlySeries history) =>
            StationChoice.Of(history).Saved.Single(station => station.Input == Near).Weight;
    }

    [Fact]
    public void A_station_that_drops_out_is_bridged_at_its_own_level_with_a_finding()
    {
        var warmer = s_celsius.Select(celsius => celsius + 5).ToArray();
        var whole = s_town with
        {
            Inputs = new Dictionary<string, double[]> { [Near] = s_celsius, ["temperature@valley"] = warmer },
        };
        var dropped = whole with
        {
            Inputs = new Dictionary<string, double[]>(whole.Inputs) { [Near] = WithoutLastDay(s_celsius) },
        };

        var run = Runs.Run(ForecastTask.Hourly, "auto", dropped, OnLastDay());

        var expected = LastDay(whole);
        Assert.Contains(run.Report.Parameters, parameter => parameter.Name == "stations for temperature");
        Assert.DoesNotContain(run.Report.Findings, finding => finding.Code == Codes.InputUnused);
        Assert.True(Town.Says(run.Forecasts[0].Forecast, Codes.StationBridged));
        Assert.False(Town.Says(expected, Codes.StationBridged));
        Assert.Equal(1, ((HourlyForecast)run.Forecasts[0].Forecast).Load.Sum() / expected.Load.Sum(), 0.001);
    }

    [Fact]
    public void Holidays_and_the_outlook_take_stations()
    {
        var series = WithStations(SyntheticSubstations.Growing(2022, years: 3, growthPercent: 0));
        var plan = new BacktestPlan { Origin = series.Info.Zone.StartOf(new(2024, 7, 1)) };

        var outlook = new OutlookForecaster(series, new() { HorizonYears = 1, Paths = 20 }, new()).Forecast(_ => { });
        var holidays = Runs.Run(ForecastTask.Holidays, "auto", series, plan);

        Assert.StartsWith(
            "near ",
            outlook.Report.Parameters.Single(parameter => parameter.Name == "stations for temperature").Value,
            StringComparison.Ordinal
        );
        Assert.DoesNotContain(holidays.Report.Findings, finding =>
            finding.Code is Codes.NoWeather or Codes.InputUnused
        );
    }

    [Fact]
    public void A_forecasts_bias_is_learnt_from_the_archive_and_corrected()
    {
        var biased = WithArchive(bias: 3);

        var run = Runs.Run(ForecastTask.Hourly, "auto", biased, OnLastDay());

        var exact = LastDay(s_town).Load.Sum();
        var uncorrected = LastDay(
            s_town with
            {
                Inputs = new Dictionary<string, double[]>
                {
                    [InputNames.Temperature] =
                    [
                        .. s_celsius[..^24],
                        .. s_celsius[^24..].Select(celsius => celsius + 3),
                    ],
                },
            }
        );
        var error = Math.Abs(((HourlyForecast)run.Forecasts[0].Forecast).Load.Sum() - exact);
        Assert.InRange(error, 0, 0.25 * Math.Abs(uncorrected.Load.Sum() - exact));
        Assert.Matches(
            @"bias \+(2\.[6-9]|3\.[0-4])",
            run.Report.Parameters.Single(parameter => parameter.Name == "temperature issued 12 to 36 h ahead").Value
        );
    }

    [Fact]
    public void What_was_learnt_of_the_weather_survives_saving()
    {
        var series = WithArchive(bias: 3);
        var method = (IHourlyMethod)Catalogue.Find(ForecastTask.Hourly, "auto");
        var model = HourlyTraining.Fit(method, series.Slice(0, 60 * 24), screen: true, Direct.Context(method)).Model;
        var source = new SeriesSource(series);
        var request = new HourlyRequest(series.TimeAt(80 * 24), Horizon.Hours(24), QuantileLevels.Default);
        var live = HourlyForecaster.Start(model, series.Info, source, request.Origin);

        var loaded = CalibratedModel.Load(method, method.FormatVersion, model.Save());

        var expected = live.Forecast(source, request).Load;
        Assert.Equal(
            expected,
            HourlyForecaster.Restore(loaded, series.Info, live.SaveState())!.Forecast(source, request).Load
        );
        Assert.Equal(
            expected,
            HourlyForecaster.Start(loaded, series.Info, source, request.Origin).Forecast(source, request).Load
        );
    }

    [Fact]
    public void Growing_solar_is_sized_and_followed_onto_the_clearest_day_yet()
    {
        var series = WithSolar(lastClearness: 1.3);

        var run = Runs.Run(ForecastTask.Hourly, "auto", series, OnLastDay());

        var size = run.Report.Parameters.Single(parameter => parameter.Name == "solar behind the meter").Value;
        Assert.InRange(double.Parse(size.Split(' ')[0], CultureInfo.InvariantCulture), 540, 660);
        Assert.Equal(series.Load[^12], ((HourlyForecast)run.Forecasts[0].Forecast).Load[12], 60.0);
    }

    [Fact]
    public void Missing_sunlight_widens_the_bands_by_day_and_not_by_night()
    {
        var series = WithSolar(lastClearness: 0.6);
        var blind = series with
        {
            Inputs = new Dictionary<string, double[]>(series.Inputs)
            {
                [InputNames.Irradiance] = WithoutLastDay(series.Inputs[InputNames.Irradiance]),
            },
        };

        var known = LastDay(series);
        var unknown = LastDay(blind);

        // Clearness is spread evenly from 0.2 to 1, so 80% of noons lie within 0.64 of 900 W/m², on 600 of panels.
        Assert.Equal(1, Width(unknown, 12) / (0.64 * 0.9 * 600), 0.25);
        Assert.Equal(1, Width(unknown, 2) / Width(known, 2), 0.15);
        Assert.True(Town.Says(unknown, Codes.WeatherMissing));

        static double Width(HourlyForecast forecast, int hour) =>
            forecast.QuantilesAt(hour)[^1] - forecast.QuantilesAt(hour)[0];
    }

    [Fact]
    public void Choosing_stations_beats_the_best_peer_on_real_companies()
    {
        var companies = WeatherSets.With(WeatherSets.Companies, "stations").Where(series => series.Info.Id != "total");

        var scores = companies.Select(series => WeatherSets.Score(WeatherSets.Companies, series)).ToList();

        Assert.InRange(scores.Average(score => score.Error), 0, 2.75);
        Assert.InRange(scores.Average(score => score.Coverage), 76, 84);
    }

    [Fact]
    public void An_impossible_irradiance_is_passed_over_with_a_finding()
    {
        var series = WithSolar(lastClearness: 0.6);
        double[] slipped = [.. series.Inputs[InputNames.Irradiance]];
        slipped[^36] = -9999;
        var inputs = new Dictionary<string, double[]>(series.Inputs) { [InputNames.Irradiance] = slipped };

        var run = Runs.Run(ForecastTask.Hourly, "auto", series with { Inputs = inputs }, OnLastDay());

        Assert.Contains(run.Report.Findings, finding => finding.Code == Codes.ImpossibleWeather);
        Assert.Equal(1, ((HourlyForecast)run.Forecasts[0].Forecast).Load.Sum() / LastDay(series).Load.Sum(), 0.02);
    }

    [Fact]
    public void Turbines_output_under_the_name_of_wind_is_a_plain_input()
    {
        var megawatts = s_celsius.Select(celsius => 2000 + (10 * celsius)).ToArray();
        var inputs = new Dictionary<string, double[]>(s_town.Inputs) { [InputNames.Wind] = megawatts };

        var run = Runs.Run(ForecastTask.Hourly, "auto", s_town with { Inputs = inputs }, OnLastDay());

        Assert.Contains(("inputs", "temperature, wind"), run.Report.Parameters);
        Assert.DoesNotContain(run.Report.Findings, finding => finding.Code == Codes.ImpossibleWeather);
        Assert.False(Town.Says(run.Forecasts[0].Forecast, Codes.WeatherMissing));
    }

    private static BacktestPlan OnLastDay() => new() { Origin = s_town.Info.Zone.StartOf(s_lastDay) };

    private static HourlyForecast LastDay(HourlySeries series) =>
        (HourlyForecast)Runs.Run(ForecastTask.Hourly, "auto", series, OnLastDay()).Forecasts[0].Forecast;

    private static double[] WithoutLastDay(double[] values) => [.. values[..^24], .. Enumerable.Repeat(double.NaN, 24)];

    /// <summary>The town's own weather as one station, beside two whose weather is half another place's.</summary>
    private static HourlySeries WithStations(HourlySeries town)
    {
        var own = town.Inputs[InputNames.Temperature];
        var inputs = new Dictionary<string, double[]>
        {
            [Near] = own,
            ["temperature@east"] = Far(seed: 1),
            ["temperature@west"] = Far(seed: 2),
        };
        return town with { Inputs = inputs };

        double[] Far(int seed)
        {
            var elsewhere = SyntheticLoad.Hours(town.Info.Zone.DateOf(town.Start), (town.Count / 24) + 1, seed: seed);
            return [.. own.Zip(elsewhere.Inputs[InputNames.Temperature], (here, there) => (here + there) / 2)];
        }
    }

    /// <summary>Each day is forecast at the noon before it.</summary>
    private static HourlySeries WithArchive(double bias)
    {
        var zone = s_town.Info.Zone;
        var issued = s_celsius.Select(
            (celsius, hour) =>
                new IssuedWeather(
                    zone.StartOf(zone.DateOf(s_town.TimeAt(hour))) - Duration.FromHours(12),
                    s_town.TimeAt(hour),
                    InputNames.Temperature,
                    celsius + bias
                )
        );
        return s_town with { IssuedWeather = [.. issued] };
    }

    /// <summary>Panels that grow from 200 to 600, under skies of every clearness.</summary>
    private static HourlySeries WithSolar(double lastClearness)
    {
        var random = new Random(3);
        var zone = s_town.Info.Zone;
        var clearness = Enumerable
            .Range(0, Days - 1)
            .Select(_ => 0.2 + (0.8 * random.NextDouble()))
            .Append(lastClearness)
            .ToList();
        var irradiance = new double[s_town.Count];
        for (var hour = 0; hour < irradiance.Length; hour++)
        {
            var time = s_town.TimeAt(hour).InZone(zone);
            irradiance[hour] =
                900 * clearness[time.DayOfYear - 1] * Math.Max(0, Math.Sin((time.Hour - 6) * Math.PI / 12));
        }

        var net = s_town.Load.Select(
            (load, hour) => load - (double.Lerp(200, 600, hour / (double)s_town.Count) * irradiance[hour] / 1000)
        );
        return s_town with
        {
            Load = [.. net],
            Inputs = new Dictionary<string, double[]>(s_town.Inputs) { [InputNames.Irradiance] = irradiance },
        };
    }
}
