using System.Globalization;
using Forecasting.Testing;
using NodaTime;

namespace Forecasting.EndToEnd.Tests.Commands;

public sealed class WeatherFeedCommandTests
{
    private const string UrlSetting = "FORECAST_Weather__Url";

    [Fact]
    public async Task A_file_of_load_alone_is_forecast_with_fetched_weather_and_credits_it()
    {
        await using var provider = await MockWeather.StartAsync();
        using var folder = new ScratchFolder();
        var end = Instant.FromUtc(2024, 7, 1, 0, 0);
        var times = Enumerable.Range(-60 * 24, 60 * 24).Select(hour => end + Duration.FromHours(hour));
        var rows = times.Select(time => string.Create(CultureInfo.InvariantCulture, $"{time},{Load(time)}"));
        await File.WriteAllLinesAsync(folder["load.csv"], rows.Prepend("time,load"));
        Environment.SetEnvironmentVariable(UrlSetting, provider.Url);
        Run run;
        try
        {
            const string Line = "hourly --timezone UTC --weather open-meteo --location 45,-79.4 --format csv";
            run = await Run.LineAsync(Line, folder["load.csv"], "--report", folder["report.html"]);
        }
        finally
        {
            Environment.SetEnvironmentVariable(UrlSetting, null);
        }

        var forecast = run.Succeeded().Numbers("forecast");
        Assert.All(forecast.Index(), hour => Assert.Equal(Load(end + Duration.FromHours(hour.Index)), hour.Item, 25.0));
        Assert.Contains("href=\"https://open-meteo.com/\"", await File.ReadAllTextAsync(folder["report.html"]));

        static double Load(Instant time) => 1000 + (20 * MockWeather.Celsius(time, 45));
    }
}
