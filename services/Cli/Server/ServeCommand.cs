using System.CommandLine;
using Forecasting.Cli.Running;
using Forecasting.Hosting;

namespace Forecasting.Cli.Server;

/// <summary><c>forecast serve</c>: the four services in one process.</summary>
internal sealed class ServeCommand : CliCommand
{
    private readonly (Option Flag, string Setting)[] _flags;

    public ServeCommand()
        : base(
            "serve",
            "Run the four services. FORECAST_ variables give further settings.",
            "serve --data forecast-data"
        ) =>
        _flags = [
            (Flag<int>("--port", "5080", "The gRPC port; 0 picks a free one."), "Port"),
            (Flag<int>("--http-port", "5081", "The port for JSON, gRPC-Web, metrics and probes."), "HttpPort"),
            (Flag<string>("--data", "DIR", "The folder of the store (default forecast-data)."), "Store:Directory"),
            (Flag<string>("--address", "IP", "The address to listen on (default 127.0.0.1)."), "Address"),
            (
                Flag<bool>(
                    "--allow-unauthenticated",
                    "",
                    "Listen beyond loopback although no credentials are configured."
                ),
                "AllowUnauthenticated"
            ),
        ];

    public override Task<int> RunAsync(Invocation invocation)
    {
        var settings = _flags
            .Select(flag => (flag.Setting, Given: invocation.Parsed.GetResult(flag.Flag)))
            .Where(flag => flag.Given is { Implicit: false })
            .ToDictionary(flag => flag.Setting, flag => flag.Given!.GetValueOrDefault<object>());

        // A folder named here outranks a database named in the environment.
        if (settings.ContainsKey("Store:Directory"))
        {
            settings["Store:Postgres"] = "";
        }

        return ServiceHost.RunAsync(
            [.. settings.Select(setting => $"--{setting.Key}={setting.Value}")],
            EmbeddedServices.Modules()
        );
    }
}
