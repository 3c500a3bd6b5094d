using Microsoft.Extensions.DependencyInjection;

namespace Forecasting.Client;

/// <summary>Registers the client for dependency injection.</summary>
public static class ServiceCollectionExtensions
{
    /// <summary>Registers one <see cref="ForecastingClient"/>, and its four stubs.</summary>
    /// <param name="services">The application's services.</param>
    /// <param name="address">The gRPC address, such as <c>http://localhost:5080</c>.</param>
    /// <param name="configure">Sets the token and anything else.</param>
    public static IServiceCollection AddForecastingClient(
        this IServiceCollection services,
        string address,
        Action<ForecastingClientOptions>? configure = null
    )
    {
        var options = new ForecastingClientOptions { Address = new(address) };
        configure?.Invoke(options);
        return services
            .AddSingleton(_ => new ForecastingClient(options))
            .AddSingleton(provider => provider.GetRequiredService<ForecastingClient>().Diagnostics)
            .AddSingleton(provider => provider.GetRequiredService<ForecastingClient>().Optimizer)
            .AddSingleton(provider => provider.GetRequiredService<ForecastingClient>().Trainer)
            .AddSingleton(provider => provider.GetRequiredService<ForecastingClient>().Serving);
    }
}
