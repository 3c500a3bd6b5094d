using System.Diagnostics;
using Forecasting.Series.Problems;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using Prometheus;

namespace Forecasting.Hosting.Monitoring;

/// <summary>Sets up logs, metrics and traces.</summary>
public static class Telemetry
{
    private const string TimeFormat = "yyyy-MM-dd'T'HH:mm:ss.fff'Z'";

    /// <summary>The source of the product's own spans.</summary>
    public static ActivitySource Spans { get; } = new("Forecasting");

    internal static void AddLogs(ILoggingBuilder logging, HostSettings settings, IConfiguration configuration)
    {
        foreach (var (path, level) in configuration.GetSection("Logging:LogLevel").AsEnumerable())
        {
            if (level is { Length: > 0 } && !Enum.TryParse<LogLevel>(level, ignoreCase: true, out _))
            {
                throw Settings.Invalid(
                    $"{Settings.NameOf(configuration.GetSection(path))} is not a level. "
                        + $"{Suggestion.For(level, Enum.GetNames<LogLevel>())}"
                );
            }
        }

        // The frameworks would log each refused call, and with any logging at all they trace each request.
        logging
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None)
            .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical)
            .AddFilter("Grpc", LogLevel.Critical)
            .AddConfiguration(configuration.GetSection("Logging"))
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        switch (settings.LogFormat ?? (Console.IsErrorRedirected ? "json" : "text"))
        {
            case "json":
                logging.AddJsonConsole(json =>
                {
                    json.TimestampFormat = TimeFormat;
                    json.UseUtcTimestamp = true;
                    json.IncludeScopes = true;
                });
                break;
            case "text":
                logging.AddSimpleConsole(text =>
                {
                    text.TimestampFormat = $"{TimeFormat} ";
                    text.UseUtcTimestamp = true;
                    text.SingleLine = true;
                });
                break;
            case var other:
                throw Settings.Invalid($"The log format '{other}' is unknown. Use text or json.");
        }
    }

    internal static void AddMetricsAndTraces(IServiceCollection services, HostSettings settings, string serviceName)
    {
        var registry = Metrics.NewCustomRegistry();
        services
            .AddSingleton(registry)
            .AddSingleton<IMetricFactory>(Metrics.WithCustomRegistry(registry))
            .AddSingleton<CallMetrics>();
        if (settings.OtlpEndpoint is { } endpoint)
        {
            services
                .AddOpenTelemetry()
                .ConfigureResource(resource => resource.AddService(serviceName))
                .WithTracing(tracing =>
                    tracing
                        .AddSource(Spans.Name)
                        .AddAspNetCoreInstrumentation(requests =>
                            requests.Filter = http =>
                                http.Request.Path.Value is not ("/metrics" or "/healthz" or "/readyz")
                        )
                        .AddHttpClientInstrumentation()
                        .AddOtlpExporter(exporter => exporter.Endpoint = endpoint)
                );
        }
    }
}
