using System.Collections.Concurrent;
using Forecasting.Series.Problems;

namespace Forecasting.Storage;

/// <summary>One service's store. Reads see a snapshot; writes take turns, and those waiting share one commit.</summary>
public sealed class Database : IDisposable
{
    private const int MostWritesPerCommit = 256;

    private readonly BlockingCollection<Write> _writes = [];
    private readonly CancellationTokenSource _closing = new();
    private readonly int _commitDelay;
    private readonly Thread _writer;
    private readonly Task _background;
    private readonly FileStream? _claim;

    private Database(Engine engine, FileStream? claim, int commitDelay)
    {
        (Engine, _claim, _commitDelay) = (engine, claim, commitDelay);
        _writer = new(WriteForEver) { IsBackground = true, Name = "store writer" };
        _writer.Start();
        _background = engine.AttendAsync(Changed.Raise, _closing.Token);
    }

    /// <summary>Whether other servers may be writing too, so that memory cannot be trusted without asking.</summary>
    public bool IsShared => Engine is PostgresEngine;

    public Signal Changed { get; } = new();

    internal Engine Engine { get; }

    /// <summary>Opens a store for a server, creating or upgrading it.</summary>
    /// <exception cref="ForecastingException">It is in use, too new, damaged or out of reach.</exception>
    public static Database Open(Schema schema, StoreSettings settings)
    {
        var claim = settings is { InMemory: false, Postgres: null } ? Claim(settings.Directory, schema.Name) : null;
        return Migrated(schema, new(EngineFor(schema, settings), claim, settings.CommitDelayMilliseconds));
    }

    /// <summary>Reads from one snapshot. Keep it short: while it lasts, SQLite cannot recycle its log.</summary>
    public T Read<T>(Func<Session, T> read) => Transact(write: false, read);

    /// <summary>Runs a function in a transaction, and completes once that is on disk.</summary>
    /// <remarks>When a neighbour in the same transaction throws, the function runs again, so it must change nothing but the store.</remarks>
    public async Task<T> WriteAsync<T>(Func<Session, T> write)
    {
        var pending = new Write(session => write(session));
        try
        {
            _writes.Add(pending);
        }
        catch (InvalidOperationException)
        {
            throw new ForecastingException(
                Codes.ShuttingDown,
                "The server is shutting down. Try again.",
                Fault.Unavailable
            );
        }

        return (T)(await pending.Task.ConfigureAwait(false))!;
    }

    public Task WriteAsync(Action<Session> write) =>
        WriteAsync(session =>
        {
            write(session);
            return true;
        });

    public void Dispose()
    {
        _writes.CompleteAdding();
        _closing.Cancel();
        _writer.Join();
        _background.Wait();
        Engine.Dispose();
        _claim?.Dispose();
    }

    internal static Engine EngineFor(Schema schema, StoreSettings settings, bool isPatient = false) =>
        settings.InMemory ? new SqliteEngine(null)
        : settings.Postgres is { } postgres ? new PostgresEngine(postgres, schema.Name, isPatient)
        : new SqliteEngine(Path.GetFullPath(Path.Combine(settings.Directory, $"{schema.Name}.db")));

    /// <summary>Opens a store beside a server that may be running on it, as it is.</summary>
    internal static Database Visit(Engine engine) => new(engine, null, 0);

    internal static Database Migrated(Schema schema, Database database)
    {
        try
        {
            database.WriteAsync(session => schema.Migrate(session, database.Engine)).GetAwaiter().GetResult();
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    internal static void CreateFolder(string directory) =>
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(directory)
            : Directory.CreateDirectory(
                directory,
                UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
            );

    private static FileStream Claim(string directory, string name)
    {
        var path = Path.Combine(directory, $"{name}.lock");
        try
        {
            CreateFolder(directory);
            return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw failure is IOException && File.Exists(path)
                ? new ForecastingException(
                    Codes.StoreInUse,
                    $"Another server is using the data in {directory}. Stop it, or give this one another --data; replicas need PostgreSQL.",
                    Fault.Unavailable
                )
                : new ForecastingException(
                    Codes.StoreUnavailable,
                    $"Cannot keep data in {directory}: {failure.Message} Give --data a folder that can be written.",
                    Fault.Unavailable
                );
        }
    }

    private T Transact<T>(bool write, Func<Session, T> work)
    {
        for (var attempt = 1; ; attempt++)
        {
            var isCommitting = false;
            try
            {
                using var session = Engine.Connect();
                try
                {
                    session.Begin(write);
                    var result = work(session);
                    isCommitting = write;
                    session.Commit();
                    return result;
                }
                catch
                {
                    session.Rollback();
                    throw;
                }
            }
            catch (Exception failure) when (Engine.Explain(failure) is { } refusal)
            {
                // A pooled connection may have died while idle. Once a commit has been sent, only the caller can know if a repeat is safe.
                if (!IsShared || isCommitting || attempt > 1)
                {
                    throw refusal;
                }
            }
        }
    }

    private void WriteForEver()
    {
        var batch = new List<Write>();
        foreach (var first in _writes.GetConsumingEnumerable())
        {
            batch.Add(first);
            while (batch.Count < MostWritesPerCommit && _writes.TryTake(out var next))
            {
                batch.Add(next);
            }

            Commit(batch);
            batch.Clear();
        }
    }

    private void Commit(List<Write> batch)
    {
        try
        {
            var results = Transact(write: true, session =>
            {
                var done = batch.ConvertAll(write => write.Work(session));
                Engine.Announce(session);
                if (_commitDelay > 0)
                {
                    Thread.Sleep(_commitDelay);
                }

                return done;
            });
            Changed.Raise();
            foreach (var (write, result) in batch.Zip(results))
            {
                write.SetResult(result);
            }
        }
        catch (Exception failure)
            when (batch.Count == 1 || failure is ForecastingException { Fault: Fault.Unavailable })
        {
            batch.ForEach(write => write.SetException(failure));
        }
        catch (Exception)
        {
            // One write spoilt the transaction, and alone it fails alone.
            batch.ForEach(write => Commit([write]));
        }
    }

    private sealed class Write(Func<Session, object?> work)
        : TaskCompletionSource<object?>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public Func<Session, object?> Work => work;
    }
}
