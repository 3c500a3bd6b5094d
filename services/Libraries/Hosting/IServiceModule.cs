using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Forecasting.Hosting;

/// <summary>One of the four services, as a host runs it alone or beside the others.</summary>
public interface IServiceModule
{
    /// <summary>Its name in logs and traces, such as <c>serving</c>.</summary>
    string Name { get; }

    void Register(IServiceCollection services, IConfiguration configuration);

    void Map(IEndpointRouteBuilder routes);
}
