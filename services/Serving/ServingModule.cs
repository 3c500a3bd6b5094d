using Forecasting.Hosting;
using Forecasting.Hosting.Monitoring;
using Forecasting.Series.Problems;
using Forecasting.Serving.Forecasts;
using Forecasting.Serving.Intake;
using Forecasting.Serving.Live;
using Forecasting.Serving.Models;
using Forecasting.Serving.Store;
using Forecasting.Serving.Watching;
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
        var (settings, store) = (
            configuration.Read<ServingSettings>("Serving"),
            configuration.Read<StoreSettings>("Store")
        );
        var longest = configuration.Read<Limits>("Limits").HorizonDays * 24;
        if (settings.IssuedHours > longest)
        {
            throw Settings.Invalid(
                $"FORECAST_Serving__IssuedHours is past the longest horizon. Give at most {longest}, or raise FORECAST_Limits__HorizonDays."
            );
        }

        services
            .AddSingleton(settings)
            .AddSingleton(_ => Database.Open(ServingSchema.Schema, store))
            .AddSingleton<ServingMetrics>()
            .AddSingleton<SeriesCache>()
            .AddSingleton<SeriesWriter>()
            .AddSingleton<Appender>()
            .AddSingleton<SeriesRegistry>()
            .AddSingleton<Staleness>()
            .AddSingleton<ModelRegistry>()
            .AddSingleton<ForecastDesk>()
            .AddSingleton<ForecastFeed>()
            .AddSingleton<ServingEndpoint>()
            .AddHostedService(provider => provider.GetRequiredService<ForecastFeed>())
            .AddHostedService<Retention>()
            .AddReadinessCheck("serving-store", provider =>
                provider.GetRequiredService<Database>().Read(ForecastLog.Bounds)
            );
    }

    public void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<ServingEndpoint>();
}
