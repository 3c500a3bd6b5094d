using Forecasting.Series.Problems;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Forecasting.Hosting.Monitoring;

/// <summary>Lets a service say what it needs in order to be ready.</summary>
public static class Readiness
{
    /// <summary>Makes <c>/readyz</c> and gRPC health fail while a probe throws a refusal.</summary>
    public static void AddReadinessCheck(
        this IServiceCollection services,
        string name,
        Action<IServiceProvider> probe
    ) =>
        services.Configure<HealthCheckServiceOptions>(health =>
            health.Registrations.Add(new(name, provider => new Check(provider, probe), null, null))
        );

    private sealed class Check(IServiceProvider provider, Action<IServiceProvider> probe) : IHealthCheck
    {
        public Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context,
            CancellationToken cancellationToken = default
        )
        {
            try
            {
                probe(provider);
                return Task.FromResult(HealthCheckResult.Healthy());
            }
            catch (ForecastingException refusal)
            {
                return Task.FromResult(HealthCheckResult.Unhealthy(refusal.Message));
            }
        }
    }
}
