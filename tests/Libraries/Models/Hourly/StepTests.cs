using Forecasting.Examples;
using Forecasting.Models.Hourly.Steps;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Models.Tests.Hourly;

public sealed class StepTests
{
    private static readonly HourlySeries s_quarters = SyntheticSteps.Of(
        SyntheticLoad.Hours(new(2025, 1, 27), days: 45),
        15
    );

    private static readonly Instant s_midnight = s_quarters.Info.Zone.StartOf(new(2025, 3, 5));

    [Fact]
    public void A_parabola_is_reproduced_from_its_hourly_means()
    {
        // The mean of x² from a to b is (a² + ab + b²) / 3.
        static double Mean(double a, double b) => ((a * a) + (a * b) + (b * b)) / 3;

        for (var k = 0; k < 4; k++)
        {
            var departure = HourShape.Parabola(Mean(1, 2), Mean(2, 3), Mean(3, 4), k, perHour: 4);
            Assert.Equal(Mean(2 + (k / 4.0), 2 + ((k + 1) / 4.0)), Mean(2, 3) + departure, 1e-12);
        }
    }

    [Fact]
    public void Steps_average_to_the_hourly_forecast_and_learn_what_a_timer_does()
    {
        var steps = Forecast(s_quarters, s_midnight);
        var hours = Forecast(s_quarters.ToHours(), s_midnight);

        Assert.Equal(hours.Load, steps.Load.Chunk(4).Select(hour => hour.Average()), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.InRange(steps.Load[^1] / steps.Load[^2], 1.05, 1.12);
        Assert.Equal(1, steps.PeakProbability.Sum(), 1e-9);
        Assert.All(steps.Quantiles.Chunk(3), Runs.AssertOrdered);
    }

    [Theory]
    [InlineData(3, 9, 92)]
    [InlineData(11, 2, 100)]
    public void A_change_of_the_clocks_alters_the_quarters_of_a_day(int month, int day, int expected)
    {
        var date = new LocalDate(2025, month, day);
        var series = SyntheticSteps.Of(SyntheticLoad.Hours(date.PlusDays(-10), days: 10), 15);

        var forecast = Forecast(series, series.LoadEnd, "seasonal-naive");

        Assert.Equal(expected, forecast.Load.Length);
        Assert.Equal(date, Assert.Single(forecast.Days).Date);
    }

    [Theory]
    [InlineData(1.05, true)]
    [InlineData(10, false)]
    public void The_newest_quarter_moves_the_next_unless_it_is_absurd(double factor, bool isFollowed)
    {
        var origin = s_midnight + Duration.FromMinutes(615);
        double[] load = [.. s_quarters.Load];
        load[s_quarters.IndexOf(origin) - 1] *= factor;

        var plain = Forecast(s_quarters, origin, "seasonal-naive");
        var changed = Forecast(s_quarters with { Load = load }, origin, "seasonal-naive");

        Assert.Equal(origin, changed.Start);
        Assert.Equal(!isFollowed, Town.Says(changed, Codes.DoubtfulReading));
        Assert.InRange(changed.Load[0] / plain.Load[0], isFollowed ? 1.03 : 0.8, isFollowed ? 1.06 : 1.2);
    }

    [Fact]
    public void A_spike_takes_its_hour_with_it()
    {
        double[] load = [.. s_quarters.Load];
        load[3001] *= 10;

        var (screened, findings) = Screener.Screen(s_quarters with { Load = load });

        Assert.Equal(
            [3000, 3001, 3002, 3003],
            Enumerable.Range(0, load.Length).Where(t => double.IsNaN(screened.Load[t]))
        );
        Assert.Contains(findings, finding => finding.Start == s_quarters.TimeAt(3000));
    }

    private static HourlyForecast Forecast(HourlySeries series, Instant origin, string method = "auto") =>
        (HourlyForecast)Runs.Run(ForecastTask.Hourly, method, series, new() { Origin = origin }).Forecasts[0].Forecast;
}
