using Forecasting.Client;
using Forecasting.Hosting;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Forecasting.Cli.Running;

/// <summary>The four services in this process, on a store in memory, with a client that reaches them by gRPC.</summary>
internal sealed class EmbeddedServices : IAsyncDisposable
{
    private EmbeddedServices(ServiceHost host)
    {
        var options = new ForecastingClientOptions
        {
            Connect = host.Transport.ConnectAsync,
            Retries = 0,
            Timeout = TimeSpan.FromHours(1),
        };
        Host = host;
        Client = new(options);
    }

    public ServiceHost Host { get; }

    public ForecastingClient Client { get; }

    public static IReadOnlyList<IServiceModule> Modules() =>
        [
            new Diagnostics.DiagnosticsModule(),
            new Optimizer.OptimizerModule(),
            new Serving.ServingModule(),
            new Trainer.TrainerModule(besideTheOthers: true),
        ];

    /// <param name="settings">Settings over the defaults, such as <c>Store:Directory</c> for a store on disk.</param>
    /// <param name="replace">Replaces registrations, such as the clock.</param>
    public static async Task<EmbeddedServices> StartAsync(
        IReadOnlyDictionary<string, string?>? settings = null,
        Action<IServiceCollection>? replace = null
    )
    {
        // Only the limits and the weather provider come from the environment: a one-off command must not find its way
        // into a deployment's store.
        var environment = Settings.Load([]);
        var configuration = new ConfigurationBuilder()
            .AddInMemoryCollection(environment.GetSection("Limits").AsEnumerable())
            .AddInMemoryCollection(environment.GetSection("Weather").AsEnumerable())
            .AddInMemoryCollection(settings?.Keys.Any(IsStore) == true ? [] : [new("Store:InMemory", "true")])
            .AddInMemoryCollection(settings)
            .Build();
        return new(await ServiceHost.StartAsync(Modules(), configuration, listens: false, replace));

        static bool IsStore(string key) => key is "Store:Directory" or "Store:Postgres";
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await Host.DisposeAsync();
    }
}
