using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Hosting.Tests;

public sealed class SeriesContractTests
{
    private static readonly Instant s_start = Instant.FromUtc(2024, 3, 1, 20, 30);

    [Fact]
    public void A_series_comes_back_the_same_from_its_parts_in_any_order()
    {
        var info = new SeriesInfo("Tehran <1>")
        {
            Unit = "MW",
            Zone = Zones.Parse("Asia/Tehran"),
            WeatherErrorCelsius = 1.5,
            Abnormal = [new(s_start, s_start + Duration.FromDays(2))],
        };
        double[] load = [.. Enumerable.Range(0, 30_000).Select(t => t % 11 == 5 ? double.NaN : (t % 7) - 3.0)];
        var series = new HourlySeries(info, s_start, load)
        {
            Inputs = new Dictionary<string, double[]> { ["temperature"] = [.. load.Reverse()], ["wind"] = load },
            IssuedWeather = [new(s_start, s_start + Duration.FromHours(5), "temperature", 0)],
        };
        var parts = series.ToParts().Reverse().ToList();

        var read = Assert.IsType<HourlySeries>(Assert.Single(SeriesAssembler.Assemble(parts, Limits.Default)));

        Assert.True(parts.Count > 2 && parts.TrueForAll(part => part.CalculateSize() < 1 << 20));
        Assert.Equal(
            (s_start, info.ToContract(V1.Resolution.Hour)),
            (read.Start, read.Info.ToContract(V1.Resolution.Hour))
        );
        Assert.Equal(load, read.Load);
        Assert.Equal(series.Inputs, read.Inputs);
        Assert.Equal(series.IssuedWeather, read.IssuedWeather);
    }

    [Theory]
    [InlineData(3_600, double.NaN, "NOT_FINITE", "readings[1].load")]
    [InlineData(3_600, double.NegativeInfinity, "NOT_FINITE", "readings[1].load")]
    [InlineData(900, 1, "NOT_HOURLY", "readings[1].start_time")]
    [InlineData(0, 2, "CONFLICTING_REPEAT", "readings[1]")]
    [InlineData(1_700_000_000_000, 1, "INVALID_TIME", "readings[1].start_time")]
    [InlineData(5_000L * 8_766 * 3_600, 1, "LIMIT_EXCEEDED", null)]
    public void A_reading_that_cannot_be_one_is_refused_with_its_index(
        long seconds,
        double load,
        string reason,
        string? field
    )
    {
        V1.SeriesData[] parts = [Part(0, 1), Part(seconds, load)];

        var refusal = Assert.Throws<ForecastingException>(() => SeriesAssembler.Assemble(parts, Limits.Default));

        Assert.Equal((reason, field), (refusal.Reason, refusal.Field));

        static V1.SeriesData Part(long seconds, double load) =>
            new()
            {
                Series = new() { Id = "north" },
                Readings =
                {
                    new V1.Reading
                    {
                        StartTime = new() { Seconds = seconds },
                        Load = load,
                    },
                },
            };
    }
}
