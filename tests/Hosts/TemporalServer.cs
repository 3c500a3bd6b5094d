using DotNet.Testcontainers.Builders;
using Temporalio.Testing;

namespace Forecasting.Testing;

/// <summary>
/// A Temporal server of a test's own: a container where there is a Docker engine, and otherwise the local program.
/// </summary>
internal sealed class TemporalServer(string address, IAsyncDisposable server) : IAsyncDisposable
{
    public string Address => address;

    public static async Task<TemporalServer> StartAsync()
    {
        if (PostgresServer.HasDocker)
        {
            var container = new ContainerBuilder("temporalio/temporal:1.7.0")
                .WithCommand("server", "start-dev", "--ip", "0.0.0.0", "--headless")
                .WithPortBinding(7233, assignRandomHostPort: true)
                .WithWaitStrategy(
                    Wait.ForUnixContainer()
                        .UntilCommandIsCompleted(
                            "temporal",
                            "operator",
                            "namespace",
                            "describe",
                            "--namespace",
                            "default"
                        )
                )
                .Build();
            await container.StartAsync();
            return new($"{container.Hostname}:{container.GetMappedPublicPort(7233)}", container);
        }

        var local = await WorkflowEnvironment.StartLocalAsync(
            new()
            {
                DevServerOptions = new() { ExistingPath = Programs.Require("temporal"), LogLevel = "never" },
            }
        );
        return new(local.Client.Connection.Options.TargetHost!, local);
    }

    public ValueTask DisposeAsync() => server.DisposeAsync();
}
