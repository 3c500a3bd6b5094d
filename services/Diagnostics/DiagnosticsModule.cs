using Forecasting.Diagnostics.Weather.Feed;
using Forecasting.Hosting;
using Forecasting.Hosting.Security;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Forecasting.Diagnostics;

/// <summary>The Diagnostics service. It keeps nothing, so reading is all that it asks of a caller.</summary>
internal sealed class DiagnosticsModule : IServiceModule
{
    public string Name => "diagnostics";

    public void Register(IServiceCollection services, IConfiguration configuration) =>
        services
            .AddSingleton(configuration.Read<WeatherSettings>("Weather"))
            .AddSingleton<OpenMeteoClient>()
            .AddSingleton<StationFetcher>()
            .AddSingleton<DiagnosticsEndpoint>();

    public void Map(IEndpointRouteBuilder routes) =>
        routes.MapGrpcService<DiagnosticsEndpoint>().WithMetadata(new RequiresAttribute(Scope.Read));
}
