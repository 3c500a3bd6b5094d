using Forecasting.Cli.Server;
using Forecasting.Client;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Cli.LoadTesting;

/// <summary>Synthetic series on a server, each with its own copy of a model, and the readings that come next for them.</summary>
internal sealed class SyntheticFleet
{
    /// <summary>Long enough for <c>auto</c> to have its networks and its seasons, so that the model costs what a real one does.</summary>
    private const int TrainingHours = 60 * 168;

    private const int HistoryHours = 4 * 168;

    /// <summary>Weather is known this far ahead, which is as far as an issued forecast reaches by default.</summary>
    private const int WeatherHours = 24;

    /// <summary>1990-01-01, in hours since 1970: early enough that no run reaches the present.</summary>
    private const long FirstHour = 175_320;

    private readonly string _prefix = $"load-test-{Guid.NewGuid().ToString("N")[..8]}-";
    private readonly long[] _sequences;
    private readonly long[] _hours;

    private SyntheticFleet(int count) =>
        (_sequences, _hours) = (new long[count], [.. Enumerable.Repeat(FirstHour + TrainingHours, count)]);

    public int Count => _hours.Length;

    /// <summary>Creates the series, runs some work on them, and deletes them again if asked to.</summary>
    public static async Task<T> UseAsync<T>(
        ForecastingClient client,
        int count,
        string method,
        bool tidies,
        Func<SyntheticFleet, Task<T>> work,
        CancellationToken cancellation
    )
    {
        var fleet = new SyntheticFleet(count);
        try
        {
            await fleet.CreateAsync(client, method, cancellation);
            return await work(fleet);
        }
        finally
        {
            var created = tidies
                ? (await SeriesCommands.ListAsync(client, CancellationToken.None)).Where(stored =>
                    stored.Series.Id.StartsWith(fleet._prefix, StringComparison.Ordinal)
                )
                : [];
            await Parallel.ForEachAsync(created, CancellationToken.None, async (stored, token) =>
                await client.Serving.DeleteSeriesAsync(new() { SeriesId = stored.Series.Id }, cancellationToken: token)
            );
        }
    }

    public string IdOf(int series) => $"{_prefix}{series}";

    /// <summary>Trains the model that every series has a copy of.</summary>
    public TrainRequest Training(string method) =>
        new()
        {
            Plan = new() { Method = new() { Name = method } },
            Data = { History(Count, TrainingHours) },
        };

    /// <summary>A series' next reading, with one more hour of weather.</summary>
    public AppendReadingsRequest Peek(int series) =>
        new()
        {
            SeriesId = IdOf(series),
            Readings =
            {
                Reading(series, _hours[series], withLoad: true),
                Reading(series, _hours[series] + WeatherHours, withLoad: false),
            },
        };

    /// <summary>Gives that reading, and moves on. Only one caller at a time may drive a series.</summary>
    public AppendReadingsRequest Next(int series)
    {
        var append = Peek(series);
        _hours[series]++;
        return append;
    }

    /// <summary>Whether an answer to <see cref="Next"/> is the model's next forecast, from the right hour, with sound numbers.</summary>
    public bool IsRight(int series, StreamForecastsResponse response)
    {
        var (forecast, hour, expected) = (response.Forecast, _hours[series], _sequences[series] + 1);
        _sequences[series] = forecast?.Sequence ?? _sequences[series];
        if (
            response.Receipt.RefusedCount > 0
            || forecast is not { ModelVersion: 1, Hours.Count: > 0 }
            || (forecast.Fallback && !IsOnlyStale(forecast))
            || forecast.Sequence != expected
            || forecast.OriginTime.Seconds != hour * 3600
        )
        {
            return false;
        }

        foreach (var value in forecast.Hours)
        {
            if (
                value.Quantiles is not [var low, var median, var high]
                || !(low <= median && median <= high && Math.Abs((value.Load / Load(series, hour++)) - 1) < 0.5)
            )
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The synthetic readings lie decades back, which a server labels.</summary>
    private static bool IsOnlyStale(Forecast forecast) =>
        forecast.Findings.Any(finding => finding.Code == Codes.StaleData)
        && forecast.Findings.All(finding => finding.Code != Codes.ModelFallback);

    private static double Temperature(long hour) =>
        12
        + (4 * Math.Sin(Math.Tau * ((hour % 24) - 9) / 24))
        + (5 * Math.Sin(hour / 37.0))
        + (2 * Math.Sin(hour / 11.3));

    private static double Load(int series, long hour)
    {
        var isWeekend = ((hour / 24) + 3) % 7 >= 5;
        var noise = ((Math.Abs(Math.Sin((hour * 12.9898) + series)) * 43_758.5453) % 1) - 0.5;
        return (900 + (series % 200))
            * (
                1
                + (0.2 * Math.Sin(Math.Tau * ((hour % 24) - 10) / 24))
                - (isWeekend ? 0.1 : 0)
                + (0.01 * Math.Abs(Temperature(hour) - 16))
                + (0.02 * noise)
            );
    }

    private static Reading Reading(int series, long hour, bool withLoad)
    {
        var reading = withLoad ? new Reading { Load = Load(series, hour) } : new();
        (reading.StartTime, reading.TemperatureCelsius) = (new() { Seconds = hour * 3600 }, Temperature(hour));
        return reading;
    }

    private SeriesData History(int series, int hours) =>
        new()
        {
            Series = new()
            {
                Id = IdOf(series),
                Unit = "kW",
                Calendar = new() { HolidayCodes = { "US" } },
            },
            Readings =
            {
                Enumerable
                    .Range(-hours, hours + WeatherHours)
                    .Select(offset => Reading(series, FirstHour + TrainingHours + offset, withLoad: offset < 0)),
            },
        };

    private async Task CreateAsync(ForecastingClient client, string method, CancellationToken cancellation)
    {
        await client.TrainAsync(Training(method), cancellationToken: cancellation);
        var model = (
            await client.Serving.ExportModelAsync(
                new() { SeriesId = IdOf(Count), Version = 1 },
                cancellationToken: cancellation
            )
        ).Model;
        await Parallel.ForAsync(
            0,
            Count,
            new ParallelOptions { MaxDegreeOfParallelism = 16, CancellationToken = cancellation },
            async (series, token) =>
            {
                var history = History(series, HistoryHours);
                await client.Serving.PublishModelAsync(
                    new()
                    {
                        RequestId = IdOf(series),
                        Series = history.Series,
                        Model = model,
                        Promote = true,
                    },
                    cancellationToken: token
                );
                await client.UploadSeriesAsync([history], token);
                _sequences[series] = 1;
            }
        );
    }
}
