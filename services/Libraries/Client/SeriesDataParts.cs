using Forecasting.V1;

namespace Forecasting.Client;

/// <summary>Cuts series into messages that a server's default limit lets through.</summary>
internal static class SeriesDataParts
{
    public const int PartBytes = 1 << 20;

    public static IEnumerable<SeriesData> Cut(IEnumerable<SeriesData> data) => data.SelectMany(Cut);

    private static IEnumerable<SeriesData> Cut(SeriesData whole)
    {
        var parts = 1 + (whole.CalculateSize() / PartBytes);
        if (parts == 1)
        {
            return [whole];
        }

        return
        [
            .. Chunks(whole.Years).Select(years => new SeriesData { Series = whole.Series, Years = { years } }),
            .. Chunks(whole.Readings).Select(readings => new SeriesData { Series = whole.Series, Readings = { readings } }),
            .. Chunks(whole.WeatherForecasts).Select(weather => new SeriesData { Series = whole.Series, WeatherForecasts = { weather } }),
        ];

        IEnumerable<T[]> Chunks<T>(ICollection<T> items) => items.Chunk(Math.Max(1, items.Count / parts));
    }
}
