using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Client;

public sealed partial class ForecastingClient
{
    /// <summary>Trains and waits for the result. Cancelling the wait cancels the operation.</summary>
    /// <param name="request">What to train, on data of any size. It gets a request id if it has none.</param>
    /// <param name="progress">Hears the operation at each change, the last time when it has ended.</param>
    /// <param name="cancellationToken">Stops the operation.</param>
    /// <exception cref="ForecastingRpcException">The request was refused, or the operation failed.</exception>
    public async Task<Results> TrainAsync(
        TrainRequest request,
        IProgress<Operation>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var started = await StartTrainingAsync(request, cancellationToken).ConfigureAwait(false);
        return await FinishAsync(started, progress, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Starts training, and returns without waiting.</summary>
    /// <param name="request">What to train, on data of any size. It gets a request id if it has none.</param>
    /// <param name="cancellationToken">Stops the upload.</param>
    public async Task<Operation> StartTrainingAsync(TrainRequest request, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(request);
        var first = new TrainRequest
        {
            RequestId = IdOrNew(request.RequestId),
            Plan = request.Plan,
            SeriesIds = { request.SeriesIds },
            Timeout = request.Timeout,
        };
        var data = SeriesDataParts.Cut(request.Data).Select(part => new TrainRequest { Data = { part } });
        var parts = data.Prepend(first).Select(part => new UploadAndTrainRequest { Part = part });
        var upload = UploadAsync(token => Trainer.UploadAndTrain(cancellationToken: token), parts, cancellationToken);
        var started = await upload.ConfigureAwait(false);
        return started.Operation;
    }

    /// <summary>
    /// Runs a backtest or a one-off forecast, and waits for the result. Cancelling the wait cancels the operation.
    /// </summary>
    /// <param name="request">Which forecasts to make, on data of any size. It gets a request id if it has none.</param>
    /// <param name="progress">Hears the operation at each change, the last time when it has ended.</param>
    /// <param name="cancellationToken">Stops the operation.</param>
    /// <exception cref="ForecastingRpcException">The request was refused, or the operation failed.</exception>
    public async Task<Results> BacktestAsync(
        BacktestRequest request,
        IProgress<Operation>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(request);
        var first = new BacktestRequest
        {
            RequestId = IdOrNew(request.RequestId),
            Plan = request.Plan,
            SeriesIds = { request.SeriesIds },
            Timeout = request.Timeout,
        };
        var data = SeriesDataParts.Cut(request.Data).Select(part => new BacktestRequest { Data = { part } });
        var parts = data.Prepend(first).Select(part => new UploadAndBacktestRequest { Part = part });
        var upload = UploadAsync(
            token => Trainer.UploadAndBacktest(cancellationToken: token),
            parts,
            cancellationToken
        );
        var started = await upload.ConfigureAwait(false);
        return await FinishAsync(started.Operation, progress, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Makes a long-term outlook, or its backtest, and waits for the result. Cancelling the wait cancels the operation.
    /// </summary>
    /// <param name="request">Which years to simulate, on data of any size. It gets a request id if it has none.</param>
    /// <param name="progress">Hears the operation at each change, the last time when it has ended.</param>
    /// <param name="cancellationToken">Stops the operation.</param>
    /// <exception cref="ForecastingRpcException">The request was refused, or the operation failed.</exception>
    public async Task<Results> OutlookAsync(
        OutlookRequest request,
        IProgress<Operation>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(request);
        var first = new OutlookRequest
        {
            RequestId = IdOrNew(request.RequestId),
            Plan = request.Plan,
            SeriesIds = { request.SeriesIds },
            Timeout = request.Timeout,
        };
        var data = SeriesDataParts.Cut(request.Data).Select(part => new OutlookRequest { Data = { part } });
        var parts = data.Prepend(first).Select(part => new UploadAndOutlookRequest { Part = part });
        var upload = UploadAsync(token => Trainer.UploadAndOutlook(cancellationToken: token), parts, cancellationToken);
        var started = await upload.ConfigureAwait(false);
        return await FinishAsync(started.Operation, progress, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Waits for an operation to end, through restarts of Trainer, and reads its results.</summary>
    /// <param name="operationId">The operation.</param>
    /// <param name="progress">Hears the operation at each change, the last time when it has ended.</param>
    /// <param name="cancellationToken">Stops the wait, but not the operation.</param>
    /// <exception cref="ForecastingRpcException">The operation is unknown, failed or was cancelled.</exception>
    public async Task<Results> WaitAsync(
        string operationId,
        IProgress<Operation>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var operation = new Operation { Id = operationId };
        var updates = Resuming(
            token => Trainer.WatchOperation(new() { OperationId = operationId }, cancellationToken: token),
            cancellationToken
        );
        await foreach (var update in updates.ConfigureAwait(false))
        {
            operation = update.Operation;
            progress?.Report(operation);
        }

        if (operation.State != OperationState.Succeeded)
        {
            throw ForecastingRpcException.From(operation);
        }

        var results = new Results();
        await foreach (var response in Resuming(ReadFromStart, cancellationToken).ConfigureAwait(false))
        {
            results.MergeFrom(response.Part);
        }

        return results;

        AsyncServerStreamingCall<ReadResultsResponse> ReadFromStart(CancellationToken token)
        {
            results = new();
            return Trainer.ReadResults(new() { OperationId = operationId }, cancellationToken: token);
        }
    }

    private static string IdOrNew(string requestId) => requestId.Length > 0 ? requestId : Guid.NewGuid().ToString("N");

    private IAsyncEnumerable<T> Resuming<T>(
        Func<CancellationToken, AsyncServerStreamingCall<T>> open,
        CancellationToken cancellation
    ) => ResumingStream.Read(open, Retry, Retry, Timeout.InfiniteTimeSpan, cancellation);

    private async Task<Results> FinishAsync(
        Operation operation,
        IProgress<Operation>? progress,
        CancellationToken cancellation
    )
    {
        try
        {
            return await WaitAsync(operation.Id, progress, cancellation).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            // The caller has given up, so this is a courtesy with a short deadline, and its failure is not theirs to
            // handle.
            using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(5));
            Task cancel = Trainer
                .CancelOperationAsync(new() { OperationId = operation.Id }, cancellationToken: timeout.Token)
                .ResponseAsync;
            await cancel.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }
}
