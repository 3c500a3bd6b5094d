using Forecasting.Models.Planning;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Tests.Outlooks;

public sealed class OutlookAssumptionTests
{
    private static readonly Location s_toronto = new(43.7, -79.4);

    [Fact]
    public void A_given_growth_compounds_undamped()
    {
        var outlook = Simulated.Under(new() { GrowthPercent = 4 });

        Assert.Equal(1.04 * 1.04, outlook.Energy(2027).WeatherOnly.P50 / outlook.Energy(2025).WeatherOnly.P50, 0.003);
    }

    [Fact]
    public void A_scenario_differs_from_the_base_by_its_drivers_alone()
    {
        var outlook = Simulated.Under(
            new()
            {
                Drivers =
                [
                    .. Gdp(lastYear: 2028),
                    new("GDP", 2026, 110, "boom"),
                    new("GDP", 2027, 110, "boom"),
                    new("GDP", 2028, 110, "boom"),
                ],
                Elasticities = new Dictionary<string, double> { ["Gdp"] = 0.5 },
            }
        );

        var ratios = outlook
            .Energy(2027, scenario: 1)
            .Quantiles.Zip(outlook.Energy(2027).Quantiles, (boom, usual) => boom / usual);
        Assert.All(ratios, ratio => Assert.Equal(Math.Sqrt(1.1), ratio, 0.0005));
    }

    [Fact]
    public void A_driver_that_ends_too_soon_is_refused_with_its_year()
    {
        var error = Assert.Throws<ForecastingException>(() =>
            Simulated.Under(new() { Drivers = [.. Gdp(lastYear: 2026)] })
        );

        Assert.Equal(Codes.DriverTooShort, error.Reason);
        Assert.Contains("2026", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_flat_addition_adds_its_size_from_its_date()
    {
        var outlook = Simulated.Under(new() { Additions = [new("centre", "flat", new(2026, 1, 1), 100)] });

        Assert.Equal(0, outlook.Peak(2025).Forecast - outlook.Peak(2025).Gross, 0.01);
        Assert.Equal(100, outlook.Peak(2026).Forecast - outlook.Peak(2026).Gross, 0.01);
        Assert.Equal(100 * 8760, outlook.Energy(2026).Forecast - outlook.Energy(2026).Gross, 20.0);
    }

    [Fact]
    public void An_addition_that_may_not_be_built_widens_the_band()
    {
        var without = Simulated.Under(new()).Peak(2026);

        var with = Simulated
            .Under(new() { Additions = [new("centre", "flat", new(2026, 1, 1), 500) { Probability = 0.3 }] })
            .Peak(2026);

        Assert.InRange(with.Quantiles[0] - without.Quantiles[0], 0, 30);
        Assert.InRange(with.Quantiles[^1] - without.Quantiles[^1], 440, 500);
    }

    [Fact]
    public void An_addition_already_built_is_not_counted_twice()
    {
        var built = new LocalDate(2023, 7, 1);
        var first = Simulated.Flat.IndexOf(Simulated.Flat.Info.Zone.StartOf(built));
        var metered = Simulated.Flat with
        {
            Load = [.. Simulated.Flat.Load.Select((load, hour) => hour < first ? load : load + 200)],
        };
        var plan = Simulated.Plan with { Assumptions = new() { Additions = [new("centre", "flat", built, 200)] } };

        var peak = Simulated.Of(metered, plan).Peak(2027);

        Assert.Equal(Simulated.Under(new()).Peak(2027).Forecast + 200, peak.Forecast, 3.0);
    }

    [Fact]
    public void Solar_moves_the_summer_peak_into_the_evening()
    {
        var offices = Enumerable.Range(11, 5).Select(hour => new ShapeValue("office", Month: 0, hour, Share: 1));
        var byDay = new Assumptions
        {
            Shapes = [.. offices],
            Additions = [new("offices", "office", new(2025, 1, 1), 200)],
        };
        var withSolar = byDay with
        {
            Additions = [.. byDay.Additions, new("roofs", "solar", new(2025, 1, 1), 600)],
            Location = s_toronto,
        };

        Assert.InRange(Simulated.Under(byDay).Peak(2026, "summer").PeakHour!.Value, 11, 15);
        Assert.InRange(Simulated.Under(withSolar).Peak(2026, "summer").PeakHour!.Value, 18, 21);
    }

    [Fact]
    public void Solar_needs_a_place_or_irradiance()
    {
        var error = Assert.Throws<ForecastingException>(() =>
            Simulated.Under(new() { Additions = [new("roofs", "solar", new(2025, 1, 1), 50)] })
        );

        Assert.Contains("`location`", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_rating_is_passed_by_the_90_10_before_the_50_50()
    {
        var growing = new Assumptions { GrowthPercent = 5 };
        var middle = Simulated.Under(growing).Peak(2026).WeatherOnly;
        var ratings = new Dictionary<string, double> { ["LOAD"] = (middle.P50 + middle.P90) / 2 };

        var outlook = Simulated.Under(growing with { Ratings = ratings });

        Assert.Equal(2026, outlook.Scenarios[0].Rating!.FirstYearP90);
        Assert.Equal(2027, outlook.Scenarios[0].Rating!.FirstYearP50);
        Assert.True(outlook.Peak(2025).ExceedProbability < outlook.Peak(2027).ExceedProbability);
    }

    // At a solstice's noon the sun stands at 90° less the latitude, give or take the tilt of the Earth's axis.
    [Theory]
    [InlineData(6, 90 - 43.7 + 23.44)]
    [InlineData(12, 90 - 43.7 - 23.44)]
    public void The_sun_is_highest_at_the_local_noon(int month, double degrees)
    {
        var midnight = Instant.FromUtc(2025, month, 21, 0, 0);

        var noon = Enumerable
            .Range(0, 1440)
            .Select(minute => midnight + Duration.FromMinutes(minute))
            .MaxBy(s_toronto.SineOfSunElevation);

        Assert.Equal(degrees, double.RadiansToDegrees(Math.Asin(s_toronto.SineOfSunElevation(noon))), 0.3);
        Assert.Equal(12 + (79.4 / 15), (noon - midnight).TotalHours, 0.06);
    }

    private static IEnumerable<DriverValue> Gdp(int lastYear) =>
        Enumerable.Range(2020, lastYear - 2019).Select(year => new DriverValue("gdp", year, 100));
}
