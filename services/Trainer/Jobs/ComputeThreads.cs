using System.Collections.Concurrent;

namespace Forecasting.Trainer.Jobs;

/// <summary>
/// Threads for fits alone. A fit may compute or block for minutes, which would starve the pool that answers calls.
/// </summary>
internal sealed class ComputeThreads : TaskScheduler, IDisposable
{
    private readonly BlockingCollection<Task> _tasks = [];

    public ComputeThreads(int count)
    {
        MaximumConcurrencyLevel = count;
        for (var i = 0; i < count; i++)
        {
            new Thread(Work)
            {
                IsBackground = true,
                Name = "fit",
                Priority = ThreadPriority.BelowNormal,
            }.UnsafeStart();
        }
    }

    public override int MaximumConcurrencyLevel { get; }

    public void Dispose() => _tasks.CompleteAdding();

    protected override void QueueTask(Task task) => _tasks.Add(task);

    // A loop's own thread takes part in it, so nested loops cannot wait on each other for threads.
    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks() => _tasks;

    private void Work()
    {
        foreach (var task in _tasks.GetConsumingEnumerable())
        {
            TryExecuteTask(task);
        }
    }
}
