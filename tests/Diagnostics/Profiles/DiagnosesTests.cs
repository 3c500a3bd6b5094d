using Forecasting.Diagnostics.Profiles;
using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Diagnostics.Tests.Profiles;

/// <summary>Each synthetic series is built from the figures that the diagnosis must find.</summary>
public sealed class DiagnosesTests
{
    private static HourlySeries TwoYears(Func<int, double> load) =>
        new(new("synthetic"), Instant.FromUtc(2021, 1, 1, 0, 0), [.. Enumerable.Range(0, 2 * 8760).Select(load)]);

    [Fact]
    public void The_response_to_temperature_is_recovered()
    {
        static double Celsius(int hour) => -10 + (hour / 24 % 41);
        var series = TwoYears(hour =>
            100 + (2 * Math.Max(0, 16 - Celsius(hour))) + (5 * Math.Max(0, Celsius(hour) - 16))
        );

        var response = Diagnoses
            .Of(
                series with
                {
                    Inputs = new Dictionary<string, double[]> { [InputNames.Temperature] = TwoYears(Celsius).Load },
                }
            )
            .TemperatureResponse;

        Assert.Equal(
            (16, 2, 5),
            (
                response.BalanceCelsius,
                Math.Round(response.HeatingPerDegree, 6),
                Math.Round(response.CoolingPerDegree, 6)
            )
        );
    }

    [Fact]
    public void Growth_leaves_out_an_incomplete_month()
    {
        var diagnosis = Diagnoses.Of(
            TwoYears(hour => hour is >= 48 and < 72 ? double.NaN : (100 + (hour % 24)) * (hour < 8760 ? 1 : 1.04))
        );

        var year = Assert.Single(diagnosis.Growth);
        Assert.Equal(Enumerable.Range(2, 11), year.Months.Select(month => month.Month));
        Assert.Equal(4, year.GrowthPercent, 9);
        Assert.Equal((24, 24), (diagnosis.Completeness.MissingCount, diagnosis.Completeness.LongestGap));
    }

    [Fact]
    public void Lags_and_shapes_follow_time_across_gaps()
    {
        var diagnosis = Diagnoses.Of(TwoYears(hour => hour % 1000 == 5 ? double.NaN : hour % 24));

        Assert.Equal(1, diagnosis.Lags.Single(lag => lag.LagHours == 24).Correlation, 9);
        Assert.Equal(3, diagnosis.Lags[^1].LagHours);
        Assert.Equal(
            Enumerable.Range(0, 24).Select(hour => (double)hour),
            diagnosis.DailyShape.Select(hour => hour.WorkingDayLoad)
        );
    }
}
