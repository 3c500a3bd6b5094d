using Forecasting.Series.Problems;

namespace Forecasting.Hosting.Tests;

public sealed class SettingsTests
{
    [Theory]
    [InlineData("--Port=70000", "FORECAST_Port cannot be used. Give a whole number from 0 to 65,535.")]
    [InlineData(
        "--Limits:OpenStreams=0",
        "FORECAST_Limits__OpenStreams cannot be used. Give a whole number from 1 up."
    )]
    [InlineData(
        "--Auth:ApiKeys:0:Scope=secret",
        "FORECAST_Auth__ApiKeys__0__Scope cannot be used. Give one of none, read, write, admin."
    )]
    [InlineData(
        "--AllowedOrigins=https://dashboard.example",
        "FORECAST_AllowedOrigins has parts, and no value of its own. Set FORECAST_AllowedOrigins__0 and so on."
    )]
    [InlineData(
        "--OtlpEndpoint=collector:4317",
        "FORECAST_OtlpEndpoint cannot be used. Give an address that starts with http:// or https://."
    )]
    [InlineData("--Auht:ApiKeys:0:Name=room", "FORECAST_Auht is not a setting. Did you mean 'Auth'?")]
    [InlineData(
        "--Logging:LogLevel:Default=Warnign",
        "FORECAST_Logging__LogLevel__Default is not a level. Did you mean 'Warning'?"
    )]
    public async Task A_setting_that_cannot_be_used_is_named_with_what_would_work(string setting, string message)
    {
        var refusal = await Assert.ThrowsAsync<ForecastingException>(() =>
            ServiceHost.StartAsync([], Settings.Load(["--Port=0", "--HttpPort=0", setting]))
        );

        Assert.StartsWith(message, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_empty_variable_unsets_an_optional_setting() =>
        Assert.Null(Settings.Load(["--OtlpEndpoint="]).Read<HostSettings>().OtlpEndpoint);
}
