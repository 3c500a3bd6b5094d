namespace Forecasting.Testing;

/// <summary>
/// The PostgreSQL server that a test run shares. It starts when a test first needs it, and ends with the run.
/// </summary>
public sealed class SharedPostgres : IAsyncDisposable
{
    private static readonly Lazy<Task<PostgresServer>> s_server = new(() => PostgresServer.StartAsync(syncs: false));

    /// <summary>The connection string of a new database. Skips the running test where there can be none.</summary>
    public static async Task<string> DatabaseAsync() => await (await s_server.Value).CreateDatabaseAsync();

    public async ValueTask DisposeAsync()
    {
        if (s_server is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            await (await s_server.Value).DisposeAsync();
        }
    }
}
