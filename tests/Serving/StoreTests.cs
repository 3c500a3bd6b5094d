using Forecasting.Examples;
using Forecasting.Series.Data;
using Forecasting.Testing;

namespace Forecasting.Serving.Tests;

/// <summary>
/// Tests that each run on SQLite and on PostgreSQL, on ten weeks of synthetic load of which six are history.
/// </summary>
public abstract class StoreTests
{
    protected const int Known = 6 * 168;
    protected const string Id = "load";

    protected static HourlySeries Town { get; } = SyntheticLoad.Hours(new(2025, 3, 17), days: 70);

    public static TheoryData<string> Stores => ["SQLite", "PostgreSQL"];

    protected static double[] Loads(V1.Forecast forecast) =>
        [.. forecast.Hours.SelectMany(hour => hour.Quantiles.Prepend(hour.Load))];

    private protected static async Task<Deployment> EmptyAsync(string store, params string[] settings) =>
        await Deployment.StartAsync(
            Town.TimeAt(Known),
            store == "SQLite" ? null : await SharedPostgres.DatabaseAsync(),
            settings
        );

    /// <summary>A deployment that has the history, and serves a model trained on it.</summary>
    private protected static async Task<Deployment> ServingAsync(
        string store,
        string method = "seasonal-naive",
        params string[] settings
    )
    {
        var deployment = await EmptyAsync(store, settings);
        await deployment.UploadAsync(Town, Known);
        await deployment.TrainAsync(Id, method);
        return deployment;
    }
}
