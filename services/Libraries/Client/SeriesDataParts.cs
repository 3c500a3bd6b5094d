using Forecasting.V1;
using Google.Protobuf;

namespace Forecasting.Client;

/// <summary>Cuts series into messages that a server's default limit lets through.</summary>
internal static class SeriesDataParts
{
    public const int PartBytes = 1 << 20;

    public static IEnumerable<SeriesData> Cut(IEnumerable<SeriesData> data) => data.SelectMany(Cut);

    /// <summary>Divides messages, in their order, into runs that each fit a part.</summary>
    public static IEnumerable<List<T>> Runs<T>(IEnumerable<T> messages)
        where T : IMessage
    {
        var run = new List<T>();
        var bytes = 0L;
        foreach (var message in messages)
        {
            var size = 1 + CodedOutputStream.ComputeMessageSize(message);
            if (run.Count > 0 && bytes + size > PartBytes)
            {
                yield return run;
                run = [];
                bytes = 0;
            }

            run.Add(message);
            bytes += size;
        }

        if (run.Count > 0)
        {
            yield return run;
        }
    }

    private static IEnumerable<SeriesData> Cut(SeriesData whole)
    {
        if (whole.CalculateSize() <= PartBytes + (whole.Series?.CalculateSize() ?? 0))
        {
            return [whole];
        }

        var weather = whole.WeatherForecasts.SelectMany(issue =>
            Runs(issue.Hours).Select(hours => new WeatherForecast { IssueTime = issue.IssueTime, Hours = { hours } })
        );
        return
        [
            .. Runs(whole.Years).Select(run => new SeriesData { Series = whole.Series, Years = { run } }),
            .. Runs(whole.Readings)
                .Select(run => new SeriesData
                {
                    Series = whole.Series,
                    Station = whole.Station,
                    Readings = { run },
                }),
            .. Runs(weather)
                .Select(run => new SeriesData
                {
                    Series = whole.Series,
                    Station = whole.Station,
                    WeatherForecasts = { run },
                }),
        ];
    }
}
