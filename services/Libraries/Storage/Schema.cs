using Forecasting.Series.Problems;

namespace Forecasting.Storage;

/// <summary>One service's tables, as the steps that build them.</summary>
/// <param name="Name">Names its SQLite file and its PostgreSQL schema.</param>
/// <param name="Migrations">
/// Statements separated by semicolons, in the SQL that both engines share, with <c>{blob}</c> for a binary column,
/// <c>{id}</c> for a key column <c>id</c> that counts up and is never reused, and <c>{clustered}</c> after a table of
/// small rows that are read by ranges of their key. A released step never changes: add another.
/// </param>
public sealed record Schema(string Name, IReadOnlyList<string> Migrations)
{
    /// <summary>Runs in the transaction that opens the store, once its tables are up to date.</summary>
    public Action<Session> AfterOpen { get; init; } = _ => { };

    /// <summary>Runs in the transaction that restores a backup, after its rows are in.</summary>
    public Action<Session> AfterRestore { get; init; } = _ => { };

    /// <summary>The table or subquery whose rows mean that the store is in use.</summary>
    public required string MainTable { get; init; }

    /// <summary>The number of steps that a store has taken.</summary>
    /// <exception cref="ForecastingException">It has taken steps that this version does not know.</exception>
    internal int VersionOf(Session session, string place)
    {
        var version = (int)(session.Number("SELECT MAX(version) FROM schema_version") ?? 0);
        return version <= Migrations.Count
            ? version
            : throw new ForecastingException(
                Codes.StoreTooNew,
                $"The store {place} has schema {version}, and this version knows only up to "
                    + $"{Migrations.Count}. Nothing was changed. Run a newer version.",
                Fault.NotReady
            );
    }

    /// <summary>
    /// Takes the missing steps, inside the caller's transaction, so that an interruption leaves none half-taken.
    /// </summary>
    internal void Migrate(Session session, Engine engine)
    {
        session.Script(engine.Prelude + "CREATE TABLE IF NOT EXISTS schema_version (version BIGINT PRIMARY KEY)");
        for (var version = VersionOf(session, engine.Place) + 1; version <= Migrations.Count; version++)
        {
            try
            {
                session.Script(
                    engine.Dialect.Aggregate(Migrations[version - 1], (sql, word) =>
                        sql.Replace(word.Key, word.Value, StringComparison.Ordinal)
                    )
                );
                session.Execute("INSERT INTO schema_version VALUES ($1)", version);
            }
            catch (System.Data.Common.DbException failure)
            {
                throw new ForecastingException(
                    Codes.MigrationFailed,
                    $"Upgrading the store {engine.Place} to schema {version} failed, "
                        + $"and it was left as it was: {failure.Message} Mend that, and start again.",
                    Fault.Unavailable
                );
            }
        }

        AfterOpen(session);
    }
}
