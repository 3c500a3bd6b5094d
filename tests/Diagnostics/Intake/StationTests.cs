using System.Text;
using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using static Forecasting.Diagnostics.Tests.Intake.Files;

namespace Forecasting.Diagnostics.Tests.Intake;

public sealed class StationTests
{
    private const string Time = "{0:yyyy-MM-dd HH:mm}";

    private static readonly string TwoSeries = Stacked("series,time,load,temperature", "a,T,{2},1", "b,T,{2},2");

    private static readonly string TwoStations = Stacked("station,time,temperature", "KBOS,T,5", "KORH,T,7");

    [Fact]
    public void Every_series_gets_every_station_beside_its_own_temperature()
    {
        var series = Hours(Read(TwoSeries, null, (FileRole.Weather, TwoStations)));

        Assert.Equal(["temperature", "temperature@KBOS", "temperature@KORH"], series[1].Inputs.Keys);
        Assert.Equal([2, 5, 7], series[1].Inputs.Values.Select(values => values[71]));
        Assert.Same(series[0].Inputs["temperature@KORH"], series[1].Inputs["temperature@KORH"]);
    }

    [Fact]
    public void Forecasts_keep_their_station_or_series()
    {
        var byStation = Stacked("station,issued,time,temperature", "KBOS,2024-01-14 12:00,T,6");
        var bySeries = Stacked("series,issued,time,temperature", "a,2024-01-14 12:00,T,3", "b,2024-01-14 12:00,T,4");

        var series = Hours(
            Read(
                TwoSeries,
                null,
                (FileRole.Weather, TwoStations),
                (FileRole.Weather, byStation),
                (FileRole.Weather, bySeries)
            )
        );

        var issued = series[1].IssuedWeather.Select(value => (value.Input, value.Value)).Distinct();
        Assert.Equal([("temperature", 4), ("temperature@KBOS", 6)], issued);
    }

    [Fact]
    public void A_series_can_have_stations_of_its_own()
    {
        var weather = Stacked("series,station,time,temperature", "a,x,T,5", "a,y,T,6", "b,y,T,7", "b,z,T,8");

        var series = Hours(Read(TwoSeries, null, (FileRole.Weather, weather)));

        Assert.Equal(["temperature", "temperature@y", "temperature@z"], series[1].Inputs.Keys);
        Assert.Equal([6, 7], series.Select(one => one.Inputs["temperature@y"][0]));
    }

    [Theory]
    [InlineData("A,T,5", "B,T,7", 7)]
    [InlineData("KBOS,T,5", null, 5)]
    public void A_lone_station_or_one_named_like_the_series_is_its_own_weather(string one, string? other, int celsius)
    {
        var weather = Stacked("station,time,temperature", other is null ? [one] : [one, other]);

        var input = Assert.Single(Hours(Read(TwoSeries, null, (FileRole.Weather, weather)))[1].Inputs);

        Assert.Equal(("temperature", celsius), (input.Key, input.Value[0]));
    }

    [Fact]
    public void Daily_peaks_take_the_mean_of_the_stations()
    {
        var days = Lines("date,peak", ["2024-01-15,100", "2024-01-16,110", "2024-01-17,105"]);

        var read = Read(days, null, (FileRole.Weather, TwoStations));

        Assert.Equal([6, 6, 6], read.Only<DailySeries>().TemperatureCelsius);
        Assert.Contains("STATIONS_AVERAGED", read.Codes());
    }

    [Fact]
    public void An_impossible_value_at_a_station_is_a_gap()
    {
        var weather = TwoStations.Replace("KORH,2024-01-16 00:00,7", "KORH,2024-01-16 00:00,-999");

        var read = Read(TwoSeries, null, (FileRole.Weather, weather));

        Assert.Equal(double.NaN, Hours(read)[0].Inputs["temperature@KORH"][24]);
        Assert.Contains("IMPOSSIBLE_WEATHER", read.Codes());
    }

    [Fact]
    public void Too_many_stations_are_refused()
    {
        SourceFile[] files =
        [
            SourceFile.Of("load", FileRole.Load, Encoding.UTF8.GetBytes(TwoSeries)),
            SourceFile.Of("weather", FileRole.Weather, Encoding.UTF8.GetBytes(TwoStations)),
        ];

        var error = Assert.Throws<ForecastingException>(() =>
            Reader.Read(files, new() { TimeZone = Zone }, new() { Stations = 1 }, CancellationToken.None)
        );

        Assert.Contains("FORECAST_Limits__Stations", error.Message);
    }

    [Theory]
    [InlineData("wind", 10, "wind", 10)]
    [InlineData("wind_speed_10m (km/h)", 36, "wind", 10)]
    [InlineData("Wind (mph)", 100, "wind", 44.704)]
    [InlineData("WindSpeed kt", 9, "wind", 4.63)]
    [InlineData("GHI", 500, "irradiance", 500)]
    [InlineData("shortwave_radiation (W/m²)", 500, "irradiance", 500)]
    [InlineData("Solar kW/m2", 0.5, "irradiance", 500)]
    [InlineData("radiation (J/cm2)", 180, "irradiance", 500)]
    [InlineData("cloud_cover (%)", 50, "cloud", 50)]
    [InlineData("Cloud (oktas)", 4, "cloud", 50)]
    public void A_variable_is_found_and_converted(string header, double written, string name, double expected)
    {
        var series = Read(Stacked($"time,load,{header}", $"T,{{2}},{written}")).Only<HourlySeries>();

        Assert.Equal(expected, series.Inputs[name][0], 1e-9);
    }

    [Theory]
    [InlineData("wind (MW)", "20")]
    [InlineData("wind", "2000")]
    [InlineData("wind,solar", "20,30")]
    [InlineData("wind_direction", "20")]
    [InlineData("diffuse_radiation", "20")]
    public void Generation_and_other_measures_are_not_taken(string headers, string cells) =>
        Assert.Empty(Read(Stacked($"time,load,{headers}", $"T,{{2}},{cells}")).Only<HourlySeries>().Inputs);

    [Fact]
    public void An_input_named_wind_that_is_no_speed_keeps_its_values()
    {
        var read = Read(Stacked("time,load,wind", "T,{2},2000"), WithColumn("input", "wind"));

        Assert.Equal(2000, read.Only<HourlySeries>().Inputs["wind"][0]);
    }

    /// <summary>Three days for each format of row, in which T stands for the time.</summary>
    private static string Stacked(string header, params string[] rows) =>
        $"{header}\n{string.Concat(rows.Select(row => Rows("", row.Replace("T,", $"{Time},"))[1..]))}";

    private static List<HourlySeries> Hours(ReadOutcome read) =>
        [.. read.Series.Select(one => (HourlySeries)one.Series)];
}
