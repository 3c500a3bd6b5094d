using Forecasting.Models.Annual.Ann;
using Forecasting.Models.Annual.Arima;
using Forecasting.Models.Annual.Auto;
using Forecasting.Models.Annual.RandomWalk;
using Forecasting.Models.Annual.Smoothing;
using Forecasting.Models.Annual.Svr;
using Forecasting.Models.Annual.Trend;

namespace Forecasting.Models.Annual;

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
