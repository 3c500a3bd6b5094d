using Forecasting.Hosting;
using Forecasting.Hosting.Security;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Forecasting.Optimizer;

/// <summary>The Optimizer service. It keeps nothing, so reading is all that it asks of a caller.</summary>
internal sealed class OptimizerModule : IServiceModule
{
    public string Name => "optimizer";

    public void Register(IServiceCollection services, IConfiguration configuration) =>
        services.AddSingleton<OptimizerEndpoint>();

    public void Map(IEndpointRouteBuilder routes) =>
        routes.MapGrpcService<OptimizerEndpoint>().WithMetadata(new RequiresAttribute(Scope.Read));
}
