namespace Forecasting.Models;

/// <summary>The annual methods, the default first.</summary>
internal static class AnnualMethods
{
    public static IReadOnlyList<IAnnualMethod> All { get; } =
    [
        new AnnualAutoMethod(),
        new ArimaMethod(),
        new AnnMethod(),
        SvrMethod.Plain,
        SvrMethod.Hybrid,
        TrendMethod.Linear,
        TrendMethod.Quadratic,
        TrendMethod.Cubic,
        TrendMethod.Exponential,
        new EtsMethod(),
        new ThetaMethod(),
        RandomWalkMethod.Drift,
        RandomWalkMethod.Naive,
    ];
}
