using Forecasting.Hosting;
using Forecasting.Series;
using Forecasting.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Forecasting.Serving;

/// <summary>The Serving service.</summary>
internal sealed class ServingModule : IServiceModule
{
    public string Name => "serving";

    public void Register(IServiceCollection services, IConfiguration configuration)
    {
        var (settings, store) = (configuration.Read<ServingSettings>("Serving"), configuration.Read<StoreSettings>("Store"));
        var longest = configuration.Read<Limits>("Limits").HorizonDays * 24;
        if (settings.IssuedHours < 1 || settings.IssuedHours > longest || settings is not { KeepForecastsDays: > 0 and <= 36_500, HeartbeatSeconds: > 0, SubscriberBuffer: > 0, CacheMegabytes: >= 0 })
        {
            throw Settings.Invalid($"The FORECAST_Serving__ settings must be positive, and IssuedHours at most {longest}.");
        }

        services.AddSingleton(settings)
            .AddSingleton(_ => Database.Open(ServingSchema.Schema, store))
            .AddSingleton<ServingMetrics>().AddSingleton<SeriesCache>().AddSingleton<SeriesWriter>().AddSingleton<Appender>().AddSingleton<SeriesRegistry>()
            .AddSingleton<Staleness>().AddSingleton<ModelRegistry>().AddSingleton<ForecastDesk>().AddSingleton<ForecastFeed>().AddSingleton<ServingEndpoint>()
            .AddHostedService(provider => provider.GetRequiredService<ForecastFeed>())
            .AddHostedService<Retention>()
            .AddReadinessCheck("serving-store", provider => provider.GetRequiredService<Database>().Read(ForecastLog.Bounds));
    }

    public void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<ServingEndpoint>();
}
