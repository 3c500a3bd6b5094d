using Forecasting.Cli.Server;
using Forecasting.Client;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;

namespace Forecasting.Cli.LoadTesting;

/// <summary>
/// Synthetic series on a server, each with its own copy of a model, and the readings that come next for them.
/// </summary>
internal sealed class SyntheticFleet
{
    private const int SeriesCreatedAtOnce = 16;

    /// <summary>Far wider than any method's error, so that only a wrong answer lies outside.</summary>
    private const double LargestRelativeError = 0.5;

    /// <summary>
    /// Long enough for <c>auto</c> to have its networks and its seasons, so that the model costs what a real one does.
    /// </summary>
    private static readonly int s_trainingHours = 60 * Step.Hour.PerWeek;

    private static readonly int s_historyHours = 4 * Step.Hour.PerWeek;

    /// <summary>Weather is known this far ahead, which is as far as an issued forecast reaches by default.</summary>
    private static readonly int s_weatherHours = Step.Hour.PerDay;

    /// <summary>The first hour after the history. It is early enough that no run reaches the present.</summary>
    private static readonly Instant s_firstLiveHour = Step.Hour.After(
        Instant.FromUtc(1990, 1, 1, 0, 0),
        s_trainingHours
    );

    private readonly string _prefix = $"load-test-{Guid.NewGuid().ToString("N")[..8]}-";
    private readonly long[] _sequences;

    /// <summary>The start of each series' next reading.</summary>
    private readonly Instant[] _hours;

    private readonly Step _step;

    private SyntheticFleet(int count, Step step)
    {
        _step = step;
        _sequences = new long[count];
        _hours = [.. Enumerable.Repeat(s_firstLiveHour, count)];
    }

    public int Count => _hours.Length;

    /// <summary>Creates the series, runs some work on them, and deletes them again if asked to.</summary>
    public static async Task<T> UseAsync<T>(
        ForecastingClient client,
        int count,
        string method,
        bool deletesAfter,
        Func<SyntheticFleet, Task<T>> work,
        CancellationToken cancellation,
        int stepMinutes = 0
    )
    {
        var fleet = new SyntheticFleet(count, Step.OfMinutes(stepMinutes));
        try
        {
            await fleet.CreateAsync(client, method, cancellation);
            return await work(fleet);
        }
        finally
        {
            if (deletesAfter)
            {
                await fleet.DeleteAsync(client);
            }
        }
    }

    public string IdOf(int series) => $"{_prefix}{series}";

    /// <summary>Trains the model that every series has a copy of.</summary>
    public TrainRequest Training(string method) =>
        new()
        {
            Plan = new() { Method = new() { Name = method } },
            Data = { History(Count, s_trainingHours) },
        };

    /// <summary>A series' next reading, with one more hour of weather.</summary>
    public AppendReadingsRequest Peek(int series) =>
        new()
        {
            SeriesId = IdOf(series),
            Readings =
            {
                Reading(series, _hours[series], withLoad: true),
                Reading(series, Step.Hour.After(_hours[series], s_weatherHours), withLoad: false),
            },
        };

    /// <summary>Gives that reading, and moves on. Only one caller at a time may drive a series.</summary>
    public AppendReadingsRequest Next(int series)
    {
        var append = Peek(series);
        _hours[series] = _step.After(_hours[series]);
        return append;
    }

    /// <summary>
    /// Whether an answer to <see cref="Next"/> is the model's next forecast, from the right hour, with sound numbers.
    /// </summary>
    public bool IsRight(int series, StreamForecastsResponse response)
    {
        if (response.Forecast is not { } forecast)
        {
            return false;
        }

        var origin = _hours[series];
        var isNext = forecast.Sequence == _sequences[series] + 1 && forecast.OriginTime.ToInstant() == origin;
        var isModels = forecast.ModelVersion == 1 && (!forecast.Fallback || IsOnlyStale(forecast));
        _sequences[series] = forecast.Sequence;
        if (response.Receipt.RefusedCount > 0 || forecast.Hours.Count == 0 || !isNext || !isModels)
        {
            return false;
        }

        return forecast.Hours.Index().All(hour => IsSound(hour.Item, Load(series, _step.After(origin, hour.Index))));
    }

    private static bool IsSound(HourForecast hour, double actual)
    {
        var isOrdered = hour.Quantiles is [var low, var median, var high] && low <= median && median <= high;
        return isOrdered && Math.Abs((hour.Load / actual) - 1) < LargestRelativeError;
    }

    /// <summary>The synthetic readings lie decades back, which a server labels.</summary>
    private static bool IsOnlyStale(Forecast forecast) =>
        forecast.Findings.Any(finding => finding.Code == Codes.StaleData)
        && forecast.Findings.All(finding => finding.Code != Codes.ModelFallback);

    private static double HoursSinceEpoch(Instant time) => (time - NodaConstants.UnixEpoch).TotalHours;

    /// <summary>A sine over the day, which rises through zero at a clock hour.</summary>
    private static double DailyWave(Instant time, int risesAt) =>
        Math.Sin(Math.Tau * (HoursSinceEpoch(time) - risesAt) / NodaConstants.HoursPerDay);

    private static double Temperature(Instant time)
    {
        // Two slow waves whose periods share nothing with the day's stand for the passing weather.
        var hour = HoursSinceEpoch(time);
        var weather = (5 * Math.Sin(hour / 37.0)) + (2 * Math.Sin(hour / 11.3));
        return 12 + (4 * DailyWave(time, risesAt: 9)) + weather;
    }

    /// <summary>
    /// A hash of the series and the hour, between -0.5 and 0.5, so that any reading can be made again.
    /// </summary>
    private static double Noise(int series, Instant time) =>
        ((Math.Abs(Math.Sin((HoursSinceEpoch(time) * 12.9898) + series)) * 43_758.5453) % 1) - 0.5;

    private static double Load(int series, Instant time)
    {
        var level = 900 + (series % 200);
        var daily = 0.2 * DailyWave(time, risesAt: 10);
        var weekend = time.InUtc().DayOfWeek >= IsoDayOfWeek.Saturday ? -0.1 : 0;
        var weather = 0.01 * Math.Abs(Temperature(time) - 16);
        return level * (1 + daily + weekend + weather + (0.02 * Noise(series, time)));
    }

    private static Reading Reading(int series, Instant time, bool withLoad)
    {
        var reading = new Reading { StartTime = time.ToContract(), TemperatureCelsius = Temperature(time) };
        if (withLoad)
        {
            reading.Load = Load(series, time);
        }

        return reading;
    }

    private SeriesData History(int series, int hours)
    {
        var description = new V1.Series
        {
            Id = IdOf(series),
            Unit = "kW",
            StepMinutes = _step.StatedMinutes,
            Calendar = new() { HolidayCodes = { "US" } },
        };
        var readings = Enumerable
            .Range(-hours * _step.PerHour, (hours + s_weatherHours) * _step.PerHour)
            .Select(offset => Reading(series, _step.After(s_firstLiveHour, offset), withLoad: offset < 0));
        return new() { Series = description, Readings = { readings } };
    }

    private async Task DeleteAsync(ForecastingClient client)
    {
        var stored = await SeriesCommands.ListAsync(client, CancellationToken.None);
        var own = stored.Select(one => one.Series.Id).Where(id => id.StartsWith(_prefix, StringComparison.Ordinal));
        await Parallel.ForEachAsync(own, CancellationToken.None, async (id, token) =>
            await client.Serving.DeleteSeriesAsync(new() { SeriesId = id }, cancellationToken: token)
        );
    }

    private async Task CreateAsync(ForecastingClient client, string method, CancellationToken cancellation)
    {
        await client.TrainAsync(Training(method), cancellationToken: cancellation);
        var trained = new ExportModelRequest { SeriesId = IdOf(Count), Version = 1 };
        var exported = await client.Serving.ExportModelAsync(trained, cancellationToken: cancellation);
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = SeriesCreatedAtOnce,
            CancellationToken = cancellation,
        };
        await Parallel.ForAsync(0, Count, options, async (series, token) =>
        {
            var history = History(series, s_historyHours);
            var copy = new PublishModelRequest
            {
                RequestId = IdOf(series),
                Series = history.Series,
                Model = exported.Model,
                Promote = true,
            };
            await client.Serving.PublishModelAsync(copy, cancellationToken: token);
            await client.UploadSeriesAsync([history], token);
            _sequences[series] = 1;
        });
    }
}
