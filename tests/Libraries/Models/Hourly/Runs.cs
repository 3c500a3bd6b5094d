using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Testing;

namespace Forecasting.Models.Tests.Hourly;

/// <summary>Runs methods on synthetic series.</summary>
internal static class Runs
{
    public static TheoryData<string> Methods(ForecastTask task) =>
        [.. Catalogue.All.Where(method => method.Task == task).Select(method => method.Name)];

    /// <summary>A context with short searches, since these tests are about behaviour and not accuracy.</summary>
    public static FitContext Quick(IMethod method) =>
        Direct.Context(
            method,
            method.Name switch
            {
                "ga-mlp" => ["population=20", "generations=10"],
                "gefr" => ["cycles=10"],
                _ => [],
            }
        );

    public static MethodRun Run(ForecastTask task, string name, LoadSeries series, BacktestPlan plan)
    {
        var method = Catalogue.Find(task, name);
        return Backtest.Run(method, series, plan, Quick(method));
    }

    public static void AssertOrdered(double[] quantiles)
    {
        Assert.All(quantiles, quantile => Assert.True(double.IsFinite(quantile)));
        Assert.Equal(quantiles.Order(), quantiles);
    }
}
