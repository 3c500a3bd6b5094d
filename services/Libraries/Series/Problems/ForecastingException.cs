namespace Forecasting.Series.Problems;

/// <summary>The kinds of refusal, which hosts turn into status codes.</summary>
public enum Fault
{
    InvalidInput,
    NotFound,
    AlreadyExists,
    NotReady,
    OutOfRange,
    LimitExceeded,
    Overloaded,
    Unavailable,
    DataLoss,
    Unauthenticated,
    Forbidden,
}

/// <summary>A refusal that says what was wrong, where, and what would work.</summary>
/// <param name="reason">A stable name in UPPER_SNAKE_CASE, for programs.</param>
/// <param name="message">Whole sentences, for people.</param>
/// <param name="fault">The kind of refusal.</param>
public sealed class ForecastingException(string reason, string message, Fault fault = Fault.InvalidInput)
    : Exception(message)
{
    public string Reason { get; } = reason;

    public Fault Fault { get; } = fault;

    /// <summary>The request field at fault, such as <c>readings[7].load</c>.</summary>
    public string? Field { get; init; }

    /// <summary>The refusal as a finding, for when one series fails and the others go on.</summary>
    public Finding ToFinding() => new(Reason, Severity.Error, Message);
}
