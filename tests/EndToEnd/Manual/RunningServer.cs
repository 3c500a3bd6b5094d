using Forecasting.Cli.LoadTesting;

namespace Forecasting.EndToEnd.Tests.Manual;

/// <summary>One <c>forecast serve</c>, on a store in memory, for the tests of a class.</summary>
public sealed class RunningServer : IAsyncLifetime
{
    private ServerProcess _process = null!;

    public Uri GrpcAddress => _process.GrpcAddress;

    public Uri HttpAddress => _process.HttpAddress;

    public async ValueTask InitializeAsync() =>
        _process = await ServerProcess.ServeAsync(new Dictionary<string, string?> { ["Store:InMemory"] = "true" });

    public ValueTask DisposeAsync()
    {
        _process.Dispose();
        return ValueTask.CompletedTask;
    }
}
