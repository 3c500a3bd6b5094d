using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Testing.Reference;
using NodaTime;

namespace Forecasting.Models.Tests.Hourly;

/// <summary>Slices of what <c>make papers</c> measures on whole years.</summary>
public sealed class RealGridTests
{
    private static readonly RealGrid NewEngland = RealGrid.Named("isone");

    // The limits are 1.1 times a Python prototype's MAPE over all of 2014. The days sampled fall on every weekday and
    // in every season.
    [Theory]
    [InlineData("pcr", 3.38)]
    [InlineData("twsvqr", 2.46)]
    [InlineData("svqr", 2.47)]
    public void A_day_ahead_it_is_as_accurate_as_the_prototype(string method, double prototype) =>
        Assert.InRange(
            Mape(method, NewEngland.DayAhead with { Rolling = new() { EveryDays = 5 } }),
            0,
            1.1 * prototype
        );

    [Fact]
    public void Ga_mlp_beats_last_week_a_day_ahead()
    {
        var plan = NewEngland.DayAhead with { First = new LocalDate(2014, 6, 1), Last = new LocalDate(2014, 6, 28) };

        Assert.True(Mape("ga-mlp", plan) < Mape("seasonal-naive", plan));
    }

    // The same regression solved with NumPy.
    [Fact]
    public void Vanilla_matches_an_independent_fit() => Assert.Equal(3.38, Mape("vanilla", NewEngland.DayAhead), 0.02);

    private static double Mape(string method, BacktestPlan plan) =>
        NewEngland.Score(ForecastTask.Hourly, method, plan).Scores.Accuracy.MapePercent!.Value;
}
