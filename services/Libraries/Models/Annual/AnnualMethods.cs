namespace Forecasting.Models;

/// <summary>The annual methods, the default first.</summary>
public static class AnnualMethods
{
    public static IReadOnlyList<IAnnualMethod> All { get; } =
    [
        RandomWalkMethod.Drift,
        RandomWalkMethod.Naive,
    ];
}
