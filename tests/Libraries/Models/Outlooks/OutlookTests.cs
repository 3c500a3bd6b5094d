using Forecasting.Examples;
using Forecasting.Models.Outlooks;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.Testing.Reference;
using NodaTime;

namespace Forecasting.Models.Tests.Outlooks;

public sealed class OutlookTests
{
    [Theory]
    [InlineData(5)]
    [InlineData(0)]
    [InlineData(-2)]
    public void The_third_years_energy_follows_a_steady_trend(double growthPercent)
    {
        var series = SyntheticSubstations.Growing(2017, years: 8, growthPercent);

        var outlook = Simulated.Of(series, Simulated.Plan with { Origin = 2022 });

        Assert.Equal(1, outlook.Energy(2024).Forecast / series.HoursOf(2024).Sum(), 0.03);
    }

    [Fact]
    public void What_follows_the_origin_changes_nothing()
    {
        var origin = Simulated.Flat.IndexOf(Simulated.Flat.Info.Zone.StartOf(new(2024, 1, 1)));
        var changed = Simulated.Flat with
        {
            Load = Later(Simulated.Flat.Load, value => 3 * value),
            Inputs = Simulated.Flat.Inputs.ToDictionary(
                input => input.Key,
                input => Later(input.Value, value => value + 8)
            ),
        };
        var plan = Simulated.Plan with { Origin = 2024 };

        Assert.Equal(
            Simulated.Of(Simulated.Flat, plan).Peak(2025).Quantiles,
            Simulated.Of(changed, plan).Peak(2025).Quantiles
        );

        double[] Later(double[] values, Func<double, double> change) =>
            [.. values[..origin], .. values[origin..].Select(change)];
    }

    [Fact]
    public void The_result_scales_with_the_unit_and_is_the_same_on_any_number_of_threads()
    {
        var inKilowatts = Simulated.Flat with { Load = [.. Simulated.Flat.Load.Select(value => 1000 * value)] };

        var peak = Simulated.Of(Simulated.Flat, Simulated.Plan).Peak(2027);
        var alone = new OutlookForecaster(
            Simulated.Flat,
            Simulated.Plan,
            new() { MaxDegreeOfParallelism = 1 }
        ).Forecast(_ => { });

        Assert.Equal(peak.Quantiles, alone.Peak(2027).Quantiles);
        Assert.Equal(1000, Simulated.Of(inKilowatts, Simulated.Plan).Peak(2027).Forecast / peak.Forecast, 0.5);
    }

    [Fact]
    public void Only_the_whole_uncertainty_grows_with_the_years()
    {
        var outlook = Simulated.Of(Simulated.Flat, Simulated.Plan with { HorizonYears = 10 });

        var near = outlook.Peak(2025);
        var far = outlook.Peak(2034);
        Assert.InRange(WeatherBand(far) / WeatherBand(near), 0.7, 1.3);
        Assert.True(far.Quantiles[^1] - far.Quantiles[0] > 2 * (near.Quantiles[^1] - near.Quantiles[0]));

        static double WeatherBand(PeriodOutlook peak) => peak.WeatherOnly.P90 - peak.WeatherOnly.P10;
    }

    [Fact]
    public void Normalising_takes_the_weather_out_of_the_past()
    {
        var history = Simulated.Of(Simulated.Flat, Simulated.Plan).History;

        var energies = history.Where(past => past.Period == Season.Year && past.Measure == LoadMeasure.Energy).ToList();
        var peaks = history.Where(past => past.Period == Season.Year && past.Measure == LoadMeasure.Peak).ToList();
        Assert.Equal(Simulated.Flat.HoursOf(2022).Sum(), energies.Single(past => past.Year == 2022).Actual, 1.0);
        Assert.Equal(Simulated.Flat.HoursOf(2022).Max(), peaks.Single(past => past.Year == 2022).Actual, 0.01);
        Assert.True(Range(past => past.Normalised) < Range(past => past.Actual) / 2);

        double Range(Func<PastPeriod, double> value) => peaks.Max(value) - peaks.Min(value);
    }

    [Fact]
    public void The_typical_year_has_real_hours_and_keeps_the_energy_and_the_peaks()
    {
        var outlook = Simulated.Of(Simulated.Flat, Simulated.Plan with { HorizonYears = 4, IncludesProfile = true });

        var months = outlook.Scenarios[0].Hours;
        var leapYear = months.Skip(36).ToList();
        Assert.Equal(Instant.FromUtc(2025, 1, 1, 5, 0), months[0].Start);
        Assert.Equal([743, 721], [months[2].Profile.Length, months[10].Profile.Length]);
        Assert.Equal(8784, leapYear.Sum(month => month.Profile.Length));
        Assert.Equal(1, leapYear.Sum(month => month.Profile.Sum()) / outlook.Energy(2028).WeatherOnly.P50, 0.001);
        Assert.Equal(1, leapYear.Max(month => month.Profile.Max()) / outlook.Peak(2028).WeatherOnly.P50, 0.001);
        Assert.Equal(
            1,
            leapYear[5..9].Max(month => month.Profile.Max()) / outlook.Peak(2028, "summer").WeatherOnly.P50,
            0.01
        );
    }

    [Fact]
    public void A_month_without_load_does_not_move_the_forecast()
    {
        double[] load = [.. Simulated.Flat.Load];
        load.AsSpan(^5000..^4280).Fill(double.NaN);

        var withGap = Simulated.Of(Simulated.Flat with { Load = load }, Simulated.Plan);

        Assert.Equal(1, withGap.Energy(2026).Forecast / Simulated.Under(new()).Energy(2026).Forecast, 0.005);
    }

    [Fact]
    public void Load_without_temperature_or_of_a_few_months_is_refused()
    {
        var blind = Simulated.Flat with { Inputs = new Dictionary<string, double[]>() };

        var withoutTemperature = Assert.Throws<ForecastingException>(() => Simulated.Of(blind, Simulated.Plan));
        var tooShort = Assert.Throws<ForecastingException>(() => Simulated.Of(SyntheticLoad.Example(), Simulated.Plan));

        Assert.Contains("ANNUAL", withoutTemperature.Message, StringComparison.Ordinal);
        Assert.Equal(Codes.SeriesTooShort, tooShort.Reason);
    }

    [Fact]
    public void It_beats_the_best_peers_on_real_grids()
    {
        var scores = OutlookProtocol.Scores();

        Assert.InRange(scores[("1", "month-energy")].Average(grid => grid.MapePercent!.Value), 0, 2.50);
        Assert.InRange(scores[("1", "month-peak")].Average(grid => grid.MapePercent!.Value), 0, 5.15);
        Assert.InRange(scores[("1", "month-peak")].Average(grid => grid.PinballPercent!.Value), 0, 2.02);
        Assert.InRange(scores[("1", "hour")].Average(grid => grid.PinballPercent!.Value), 0, 2.02);
        Assert.InRange(scores[("2-5", "month-energy")].Average(grid => grid.MapePercent!.Value), 0, 3.08);
        Assert.InRange(scores[("2-5", "hour")].Average(grid => grid.PinballPercent!.Value), 0, 2.28);
        Assert.All(["hour", "month-peak", "month-energy"], measure =>
            Assert.InRange(scores[("1", measure)].Average(grid => grid.CoveragePercent!.Value), 72, 88)
        );
    }
}
