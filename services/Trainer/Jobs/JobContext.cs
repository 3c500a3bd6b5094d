using System.Collections.Concurrent;
using Forecasting.Client;
using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Errors;
using Forecasting.Models.Methods;
using Forecasting.Series.Problems;
using Forecasting.Trainer.Operations;
using Forecasting.Trainer.Remote;
using Grpc.Core;
using NodaTime;

namespace Forecasting.Trainer.Jobs;

/// <summary>What one attempt at an operation works with.</summary>
internal sealed class JobContext(
    OperationRow row,
    ForecastingClient peers,
    ComputeThreads threads,
    Limits limits,
    DateTime? deadline,
    CancellationToken cancellation
)
{
    private double[] _shares = [0];

    public V1.Operation Operation => row.Operation;

    public ForecastingClient Peers => peers;

    public Limits Limits => limits;

    /// <summary>When the operation was asked for, which is the same on every attempt.</summary>
    public Instant AskedAt => Operation.CreateTime.ToInstant();

    public CancellationToken Cancellation => cancellation;

    /// <summary>Carries the operation's deadline and cancellation to another service.</summary>
    public CallOptions Call => new(deadline: row.IsPublishing ? null : deadline, cancellationToken: cancellation);

    public IStatistics Statistics => new RemoteStatistics(peers.Diagnostics, Call);

    public double Progress => _shares.Average();

    /// <summary>Passes the point of no return, unless the operation has been cancelled or has timed out.</summary>
    public required Func<Task<bool>> BeginPublishing { get; init; }

    public FitContext Fit(MethodSettings settings, int seed, Action<double> progress) =>
        new(settings, new RemoteOptimizer(peers.Optimizer, peers.Retry, Call), Statistics)
        {
            Seed = seed,
            Parallel = Loop(),
            Progress = progress,
        };

    /// <summary>The threads and the cancellation for a parallel loop.</summary>
    public ParallelOptions Loop() => new() { TaskScheduler = threads, CancellationToken = cancellation };

    /// <summary>Runs blocking work on a thread of its own.</summary>
    public static Task<T> Compute<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>
    /// Does pieces of work side by side, each reporting its progress, and gives their results in order.
    /// </summary>
    /// <remarks>A refusal that concerns one piece is its result. One that concerns the request ends them all.</remarks>
    public Task<Outcome<T>[]> EachAsync<T>(int count, Func<int, Action<double>, T> work)
    {
        var shares = new double[count];
        var outcomes = new Outcome<T>[count];
        _shares = shares;
        return Compute(() =>
        {
            // Pieces differ greatly in length, so threads take them one at a time.
            var pieces = Partitioner.Create(Enumerable.Range(0, count), EnumerablePartitionerOptions.NoBuffering);
            Parallel.ForEach(pieces, Loop(), RunPiece);
            return outcomes;
        });

        void RunPiece(int index)
        {
            try
            {
                var result = work(index, share => shares[index] = Math.Clamp(share, shares[index], 1));
                outcomes[index] = new(result, null);
            }
            catch (Exception failure)
                when (failure.FirstCause() is ForecastingException { Field: not "settings" } refusal)
            {
                outcomes[index] = new(default, refusal);
            }

            shares[index] = 1;
        }
    }
}
