using Forecasting.Series;
using Forecasting.Testing;
using NodaTime;

namespace Forecasting.Models.Tests;

/// <summary>Runs methods on synthetic series, and alters those series.</summary>
internal static class Runs
{
    public static TheoryData<string> Methods(ForecastTask task) => [.. Catalogue.All.Where(method => method.Task == task).Select(method => method.Name)];

    /// <summary>A context with short searches, since these tests are about behaviour and not accuracy.</summary>
    public static FitContext Quick(IMethod method) => Direct.Context(method, method.Name switch
    {
        "ga-mlp" => ["population=20", "generations=10"],
        "gefr" => ["cycles=10"],
        _ => [],
    });

    public static MethodRun Run(ForecastTask task, string name, LoadSeries series, BacktestPlan plan)
    {
        var method = Catalogue.Find(task, name);
        return Backtest.Run(method, series, plan, Quick(method));
    }

    public static Instant Midnight(this LoadSeries series, int year, int month, int day) => series.Info.Zone.StartOf(new(year, month, day));

    public static HourlySeries WithLoad(this HourlySeries series, Func<Instant, double, double> change) => series with { Load = [.. series.Load.Select((load, t) => change(series.TimeAt(t), load))] };

    public static HourlySeries WithTemperature(this HourlySeries series, Func<Instant, double, double> change) =>
        series.With(InputNames.Temperature, series.Inputs[InputNames.Temperature].Select((celsius, t) => change(series.TimeAt(t), celsius)));

    public static HourlySeries With(this HourlySeries series, string input, IEnumerable<double> values) => series with { Inputs = new Dictionary<string, double[]>(series.Inputs) { [input] = [.. values] } };

    public static HourlySeries WithoutWeather(this HourlySeries series) => series with { Inputs = new Dictionary<string, double[]>() };

    /// <summary>The series' own temperatures over two days, as a forecast issued at a time.</summary>
    public static IEnumerable<IssuedWeather> Issue(this HourlySeries series, Instant issued, Instant from, double warmer = 0) =>
        Enumerable.Range(series.IndexOf(from), 48).Select(t => new IssuedWeather(issued, series.TimeAt(t), InputNames.Temperature, series.Inputs[InputNames.Temperature][t] + warmer));

    public static void AssertOrdered(double[] quantiles)
    {
        Assert.All(quantiles, quantile => Assert.True(double.IsFinite(quantile)));
        Assert.Equal(quantiles.Order(), quantiles);
    }
}
