using NodaTime;

namespace Forecasting.Series.Problems;

/// <summary>How much a finding should worry its reader.</summary>
public enum Severity
{
    /// <summary>An assumption or a routine step, stated so that it can be checked.</summary>
    Info = 1,

    /// <summary>A repair, fallback or doubt that may change the answer.</summary>
    Warning = 2,

    /// <summary>The reason why a series has no result.</summary>
    Error = 3,
}

/// <summary>A repair, fallback or doubt that travels with a result.</summary>
/// <param name="Code">A stable name in UPPER_SNAKE_CASE, for programs.</param>
/// <param name="Severity">How much it matters.</param>
/// <param name="Message">Whole sentences, for people.</param>
public sealed record Finding(string Code, Severity Severity, string Message)
{
    /// <summary>The start of the first hour affected.</summary>
    public Instant? Start { get; init; }

    /// <summary>The end of the last hour affected, exclusive.</summary>
    public Instant? End { get; init; }

    /// <summary>The years affected, in an annual series.</summary>
    public IReadOnlyList<int> Years { get; init; } = [];

    public static Finding Info(string code, string message) => new(code, Severity.Info, message);

    public static Finding Warning(string code, string message) => new(code, Severity.Warning, message);
}
