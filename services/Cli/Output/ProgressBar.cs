using Forecasting.Cli.Running;
using Forecasting.V1;

namespace Forecasting.Cli.Output;

/// <summary>
/// Shows an operation's progress on one line of a terminal, and nothing in a pipe. Disposing it clears the line.
/// </summary>
internal sealed class ProgressBar(Terminal terminal) : IProgress<Operation>, IDisposable
{
    private const int Width = 24;
    private const int LongestLabel = 48;
    private const string ClearLine = "\r\u001b[K";

    /// <summary>The operation as it was last heard of.</summary>
    public Operation Latest { get; private set; } = new();

    public void Report(Operation value)
    {
        Latest = value;
        if (!terminal.ShowsError)
        {
            return;
        }

        var bar = new string('█', (int)(value.Progress * Width)).PadRight(Width, '░');
        var activity = value.State == OperationState.Queued ? "waiting for a worker" : value.Description;
        var label = Terminal.Printable(activity[..Math.Min(activity.Length, LongestLabel)]);
        terminal.Error.Write($"{ClearLine}{bar} {value.Progress * 100, 3:0}% {label}");
    }

    public void Dispose() => terminal.Error.Write(terminal.ShowsError ? ClearLine : "");
}
