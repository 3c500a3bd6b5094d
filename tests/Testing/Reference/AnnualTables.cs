using System.Globalization;
using Forecasting.Models.Annual;
using Forecasting.Models.Methods;
using Forecasting.Models.Planning;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Scoring;

namespace Forecasting.Testing.Reference;

/// <summary>Annual series for tests and benchmarks, and a short way to fit them.</summary>
public static class AnnualTables
{
    /// <summary>The whole table of <c>tehran</c>, <c>egypt</c> or <c>kuwait</c>.</summary>
    public static AnnualSeries Paper(string place) =>
        Series(place, [.. Rows(Repository.File($"examples/{place}-annual-peak.csv"))]);

    /// <summary>Electric energy in 41 countries, from beside the checkout.</summary>
    public static IReadOnlyList<AnnualSeries> Countries() =>
        [.. Rows(Repository.Data("annual.csv")).GroupBy(row => row[0]).Select(rows => Series(rows.Key, [.. rows]))];

    public static AnnualSeries Synthetic(params IEnumerable<double> load) => new(new("synthetic"), 2000, [.. load]);

    public static IAnnualMethod Method(string name) => AnnualMethods.All.Single(method => method.Name == name);

    public static Fitted<IAnnualModel> Fit(string method, AnnualSeries series, params string[] settings) =>
        Fit(method, series, seed: 0, settings);

    public static Fitted<IAnnualModel> Fit(string method, AnnualSeries series, int seed, params string[] settings) =>
        AnnualForecaster.Fit(Method(method), series, Direct.Context(Method(method), settings) with { Seed = seed });

    internal static AnnualScenarios Fit(string method, AnnualSeries series, Assumptions assumptions, int horizon) =>
        new(
            Method(method),
            series,
            assumptions.For(series.Info.Id),
            series.LastYear + horizon,
            Direct.Context(Method(method))
        );

    public static AnnualForecast Forecast(this Fitted<IAnnualModel> fit, int horizon, params double[] levels) =>
        AnnualForecaster.Forecast(fit.Model, horizon, QuantileLevels.Of(levels));

    public static double[] Path(this Fitted<IAnnualModel> fit, int horizon) =>
        [.. fit.Forecast(horizon).Years.Select(year => year.Load)];

    /// <summary>The MAPE of a fit over the years of <paramref name="whole"/> that follow its history.</summary>
    public static double ProjectedMape(this Fitted<IAnnualModel> fit, AnnualSeries whole) =>
        Accuracy
            .Of(
                fit.Forecast(whole.LastYear - fit.Model.History.LastYear)
                    .Years.Select(year => (whole[year.Year], year.Load))
            )!
            .MapePercent!.Value;

    private static IEnumerable<string[]> Rows(string path) =>
        File.ReadLines(path).Skip(1).Select(line => line.Split(','));

    private static AnnualSeries Series(string id, string[][] rows) =>
        new(
            new(id),
            int.Parse(rows[0][^2], CultureInfo.InvariantCulture),
            [.. rows.Select(row => double.Parse(row[^1], CultureInfo.InvariantCulture))]
        );
}
