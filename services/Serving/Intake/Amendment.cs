using Forecasting.Serving.Store;
using Forecasting.Storage;

namespace Forecasting.Serving.Intake;

/// <summary>A reading that is new or differs from the stored one.</summary>
/// <param name="Row">What to store.</param>
/// <param name="IsCorrection">Whether it replaces a value that must be kept as a revision.</param>
/// <param name="Expected">What had been issued for its hour, if this is its first load.</param>
internal sealed record ReadingChange(ReadingRow Row, bool IsCorrection, Expectations Expected = default);

/// <summary>What a request changes in a series' readings and weather, in time order.</summary>
internal sealed record Amendment(List<ReadingChange> Readings, List<WeatherRow> Weather)
{
    public int Count => Readings.Count + Weather.Count;

    /// <summary>The start of the earliest hour touched.</summary>
    public long Earliest =>
        Math.Min(
            Readings is [var reading, ..] ? reading.Row.Start : long.MaxValue,
            Weather is [var hour, ..] ? hour.Start : long.MaxValue
        );

    public void Write(Session session, long series)
    {
        foreach (var change in Readings)
        {
            ReadingTable.Write(session, series, change.Row, change.IsCorrection, change.Expected);
        }

        foreach (var row in Weather)
        {
            WeatherTable.Write(session, series, row);
        }
    }
}
