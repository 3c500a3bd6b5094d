using System.Diagnostics;
using System.Security.Cryptography;
using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Security;
using Forecasting.Series.Problems;
using Forecasting.Trainer.Jobs;
using Forecasting.Trainer.Queues;
using Forecasting.V1;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace Forecasting.Trainer.Operations;

/// <summary>Checks a request, stores it as an operation, and hands its id to the queue.</summary>
internal sealed class OperationStarter(
    OperationStore store,
    IOperationQueue queue,
    TrainerSettings settings,
    Limits limits,
    TimeProvider clock
)
{
    public async Task<Operation> StartAsync(OperationKind kind, IAsyncEnumerable<IMessage?> parts, Caller caller)
    {
        var (input, bytes) = (new List<byte[]>(), 0L);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var reader = new JobReader(limits);
        await foreach (var part in parts.Where(part => part is not null))
        {
            reader.Add(part!);
            input.Add(part!.ToStableBytes());
            hash.AppendData(input[^1]);
            if ((bytes += input[^1].Length) > limits.FileBytes)
            {
                throw Limits.Exceeded(
                    nameof(Limits.FileBytes),
                    limits.FileBytes,
                    $"The request has {bytes:N0} bytes or more"
                );
            }

            if (reader.StoredCount > settings.SeriesPerOperation)
            {
                var message =
                    $"The request names over {settings.SeriesPerOperation:N0} stored series, the limit (FORECAST_Trainer__SeriesPerOperation). Split it, which also spreads it over workers.";
                throw new ForecastingException(Codes.LimitExceeded, message, Fault.LimitExceeded)
                {
                    Field = "series_ids",
                };
            }
        }

        var job = reader.Build();
        caller.Demand(job.Scope, "Promoting a model");
        RequestContract.CheckId(reader.RequestId);

        var now = clock.GetUtcNow();
        var operation = new Operation
        {
            Id = Guid.CreateVersion7().ToString("N"),
            Description = job.Description,
            State = OperationState.Queued,
            CreateTime = now.ToTimestamp(),
            Creator = caller.Name,
        };
        var row = new OperationRow(
            0,
            kind,
            false,
            reader.Timeout is { } timeout ? now + timeout : null,
            Activity.Current?.Id ?? "",
            operation
        );
        row = await store.AddAsync(row, reader.RequestId, Convert.ToHexString(hash.GetHashAndReset()), input);
        if (!row.HasEnded)
        {
            await queue.DeliverAsync(row.Operation.Id);
        }

        return row.Operation;
    }
}
