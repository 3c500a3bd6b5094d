using System.Data.Common;
using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Problems;
using Forecasting.Storage;
using Forecasting.V1;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Microsoft.Extensions.DependencyInjection;

namespace Forecasting.Trainer.Operations;

internal enum OperationKind
{
    Train = 1,
    Backtest = 2,
}

/// <summary>An operation's row.</summary>
/// <param name="Key">Its place in the table.</param>
/// <param name="Kind">Which request its input parts are.</param>
/// <param name="IsPublishing">Whether it has begun to publish, after which it can no longer be cancelled or time out.</param>
/// <param name="Deadline">When it fails unless it has ended.</param>
/// <param name="Trace">The W3C context of the call that started it.</param>
/// <param name="Operation">What callers see.</param>
internal sealed record OperationRow(
    long Key,
    OperationKind Kind,
    bool IsPublishing,
    DateTimeOffset? Deadline,
    string Trace,
    Operation Operation
)
{
    public bool HasEnded => Operation.State >= OperationState.Succeeded;
}

/// <summary>Keeps operations, with their input and results.</summary>
internal sealed class OperationStore(
    [FromKeyedServices(TrainerSchema.Name)] Database database,
    OperationEndings endings,
    Limits limits,
    TimeProvider clock
)
{
    private const string Select = "SELECT id, kind, publishing, deadline, trace, body FROM operations";

    public Signal Changed => database.Changed;

    /// <summary>Stores a new operation, or returns the one that already has this request id.</summary>
    public Task<OperationRow> AddAsync(
        OperationRow row,
        string requestId,
        string inputHash,
        IReadOnlyList<byte[]> input
    ) =>
        database.WriteAsync(session =>
        {
            if (
                session.First(
                    "SELECT input_hash FROM operations WHERE request_id = $1",
                    found => found.GetString(0),
                    requestId
                ) is
                { } earlier
            )
            {
                return earlier == inputHash
                    ? session.First($"{Select} WHERE request_id = $1", Read, requestId)!
                    : throw new ForecastingException(
                        Codes.RequestIdReused,
                        $"The request id '{requestId}' belongs to a different request. Use a new one.",
                        Fault.AlreadyExists
                    )
                    {
                        Field = "request_id",
                    };
            }

            if (session.Number("SELECT COUNT(*) FROM operations WHERE end_time IS NULL") >= limits.QueuedOperations)
            {
                throw Limits.Exceeded(
                    nameof(Limits.QueuedOperations),
                    limits.QueuedOperations,
                    "Too many operations are waiting",
                    Fault.Overloaded
                );
            }

            var key = session
                .Number(
                    "INSERT INTO operations (name, request_id, input_hash, kind, state, publishing, deadline, trace, body) VALUES ($1, $2, $3, $4, $5, 0, $6, $7, $8) RETURNING id",
                    row.Operation.Id,
                    requestId.Length > 0 ? requestId : null,
                    inputHash,
                    (int)row.Kind,
                    (int)row.Operation.State,
                    row.Deadline?.ToUnixTimeMilliseconds(),
                    row.Trace,
                    row.Operation.ToByteArray()
                )!
                .Value;
            AddParts(session, key, isResult: false, input);
            return row with { Key = key };
        });

    /// <exception cref="ForecastingException">There is no such operation.</exception>
    public OperationRow Get(string id) => database.Read(session => Get(session, id));

    public List<OperationRow> List(Page page) =>
        database.Read(session =>
            session.List(
                $"{Select} WHERE id < $1 ORDER BY id DESC LIMIT $2",
                Read,
                page.After ?? long.MaxValue,
                page.Fetch
            )
        );

    /// <summary>The operations that have not ended, oldest first.</summary>
    public List<OperationRow> Unfinished(int limit = int.MaxValue) =>
        database.Read(session => session.List($"{Select} WHERE end_time IS NULL ORDER BY id LIMIT $1", Read, limit));

    /// <summary>An operation's input or results, read a part at a time.</summary>
    public IEnumerable<byte[]> Parts(OperationRow row, bool isResult) =>
        Enumerable
            .Range(0, int.MaxValue)
            .Select(number =>
                database.Read(session =>
                    session.First(
                        "SELECT body FROM operation_parts WHERE operation = $1 AND is_result = $2 AND number = $3",
                        part => part.Bytes(0),
                        row.Key,
                        isResult ? 1 : 0,
                        number
                    )
                )
            )
            .TakeWhile(part => part is not null)!;

    /// <summary>Changes an operation unless it has ended, and returns it as it then stands.</summary>
    /// <param name="id">The operation.</param>
    /// <param name="change">Gives the new row. It may alter the message that it is given.</param>
    /// <param name="results">Stored if the change makes it succeed.</param>
    public async Task<OperationRow> ChangeAsync(
        string id,
        Func<OperationRow, OperationRow> change,
        IReadOnlyList<byte[]>? results = null
    )
    {
        var (row, hadEnded) = await database.WriteAsync(session =>
            Get(session, id) is var stored && stored.HasEnded
                ? (stored, true)
                : (Update(session, change(stored), results), false)
        );
        if (row.HasEnded && !hadEnded)
        {
            endings.Record(row);
        }

        return row;
    }

    /// <summary>Deletes some of the operations that ended before a time.</summary>
    public Task ExpireAsync(DateTimeOffset before) =>
        database.WriteAsync(session =>
        {
            foreach (
                var key in session.List(
                    "SELECT id FROM operations WHERE end_time < $1 LIMIT 1000",
                    row => row.GetInt64(0),
                    before.ToUnixTimeMilliseconds()
                )
            )
            {
                session.Execute("DELETE FROM operation_parts WHERE operation = $1", key);
                session.Execute("DELETE FROM operations WHERE id = $1", key);
            }
        });

    private static OperationRow Get(Session session, string id) =>
        session.First($"{Select} WHERE name = $1", Read, id)
        ?? throw new ForecastingException(
            Codes.OperationNotFound,
            $"There is no operation '{id}'. ListOperations gives those that are kept.",
            Fault.NotFound
        )
        {
            Field = "operation_id",
        };

    private static OperationRow Read(DbDataReader row) =>
        new(
            row.GetInt64(0),
            (OperationKind)row.GetInt64(1),
            row.GetInt64(2) != 0,
            row.NumberOrNull(3) is { } deadline ? DateTimeOffset.FromUnixTimeMilliseconds(deadline) : null,
            row.GetString(4),
            Operation.Parser.ParseFrom(row.Bytes(5))
        );

    private OperationRow Update(Session session, OperationRow row, IReadOnlyList<byte[]>? results)
    {
        var end = row.HasEnded ? clock.GetUtcNow() : (DateTimeOffset?)null;
        row.Operation.EndTime = end?.ToTimestamp();
        session.Execute(
            "UPDATE operations SET state = $1, publishing = $2, end_time = $3, body = $4 WHERE id = $5",
            (int)row.Operation.State,
            row.IsPublishing ? 1 : 0,
            end?.ToUnixTimeMilliseconds(),
            row.Operation.ToByteArray(),
            row.Key
        );
        if (row.HasEnded)
        {
            session.Execute("DELETE FROM operation_parts WHERE operation = $1", row.Key);
            AddParts(
                session,
                row.Key,
                isResult: true,
                row.Operation.State == OperationState.Succeeded ? results ?? [] : []
            );
        }

        return row;
    }

    private static void AddParts(Session session, long key, bool isResult, IReadOnlyList<byte[]> parts)
    {
        foreach (var (number, part) in parts.Index())
        {
            session.Execute("INSERT INTO operation_parts VALUES ($1, $2, $3, $4)", key, isResult ? 1 : 0, number, part);
        }
    }
}
