namespace Forecasting.Hosting.Errors;

/// <summary>Looks inside the failures of parallel work.</summary>
public static class Failures
{
    /// <summary>
    /// The failure itself or, where several threads failed together, the first that was not merely stopped.
    /// </summary>
    public static Exception FirstCause(this Exception failure) =>
        failure is AggregateException several
            ? several.Flatten().InnerExceptions.MinBy(cause => cause is OperationCanceledException) ?? failure
            : failure;
}
