namespace Forecasting.Cli.Running;

/// <summary>What the process tells the script that ran it.</summary>
internal static class ExitStatus
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;

    /// <summary>A finding reached <c>--fail-on</c>, and nothing was written.</summary>
    public const int Doubted = 3;

    /// <summary>Some series failed, and the others' results were written.</summary>
    public const int Partial = 4;
}
