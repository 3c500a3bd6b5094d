namespace Forecasting.Storage;

/// <summary>
/// Wakes those who wait for the store to change. It carries no news, and may be missed: they read the store to learn
/// more.
/// </summary>
public sealed class Signal
{
    private TaskCompletionSource _next = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>
    /// Completes at the next change. Take it before reading, so that a change during the read is not slept through.
    /// </summary>
    public Task Next => Volatile.Read(ref _next).Task;

    /// <summary>Waits for a task from <see cref="Next"/>, or until it is time to look anyway.</summary>
    public static async Task WaitAsync(Task next, TimeSpan longest, CancellationToken cancellation)
    {
        await next.WaitAsync(longest, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }

    public void Raise() =>
        Interlocked.Exchange(ref _next, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
}
