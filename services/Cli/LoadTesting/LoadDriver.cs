using System.Diagnostics;
using Forecasting.V1;
using Grpc.Core;
using HdrHistogram;

namespace Forecasting.Cli.LoadTesting;

/// <summary>What a stretch of load measured.</summary>
/// <param name="PerSecond">Right answers a second.</param>
/// <param name="MedianMilliseconds">The median time from when a reading was due to its forecast.</param>
/// <param name="TailMilliseconds">The 99th percentile of that.</param>
/// <param name="Lost">Readings that were due and got a wrong answer, or none.</param>
internal sealed record LoadResult(double PerSecond, double MedianMilliseconds, double TailMilliseconds, long Lost);

/// <summary>Sends readings over several streams, with one in flight on each, and times their forecasts.</summary>
/// <param name="serving">The server.</param>
/// <param name="seriesCount">The series, which are shared out among the streams.</param>
/// <param name="next">Gives a series' next reading.</param>
/// <param name="isRight">Checks the answer to it.</param>
internal sealed class LoadDriver(
    ServingService.ServingServiceClient serving,
    int seriesCount,
    Func<int, AppendReadingsRequest> next,
    Func<int, StreamForecastsResponse, bool> isRight
)
{
    private const int MostStreams = 64;

    /// <summary>How long after the end a backlog may still be worked off before it counts as lost.</summary>
    private static readonly TimeSpan s_grace = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Where each stream has got to among its series, so that short runs do not all drive the same few.
    /// </summary>
    private readonly int[] _turns = new int[Math.Min(MostStreams, seriesCount)];

    /// <summary>The highest rate that is held, and then the latency at half of it, each for half the time.</summary>
    public async Task<LoadResult> FindLimitAsync(TimeSpan duration, CancellationToken cancellation)
    {
        var flatOut = await RunAsync(null, duration / 2, cancellation);
        var half = await RunAsync(Math.Max(1, flatOut.PerSecond / 2), duration / 2, cancellation);
        return half with { PerSecond = flatOut.PerSecond, Lost = flatOut.Lost + half.Lost };
    }

    /// <param name="perSecond">
    /// The rate at which readings fall due whether or not the server keeps up, or null for as fast as it answers.
    /// </param>
    /// <param name="duration">How long they do.</param>
    /// <param name="cancellation">Ends the run.</param>
    public async Task<LoadResult> RunAsync(double? perSecond, TimeSpan duration, CancellationToken cancellation)
    {
        using var overdue = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        overdue.CancelAfter(duration + s_grace);
        var clock = Stopwatch.StartNew();
        var drivers = Enumerable
            .Range(0, _turns.Length)
            .Select(stream =>
                Task.Run(() => DriveAsync(stream, perSecond, duration, clock, overdue.Token), CancellationToken.None)
            );
        var streams = await Task.WhenAll(drivers);
        cancellation.ThrowIfCancellationRequested();
        var all = NewHistogram();
        foreach (var stream in streams)
        {
            all.Add(stream.Latencies);
        }

        var seconds = Math.Max(clock.Elapsed.TotalSeconds, duration.TotalSeconds);
        return new(all.TotalCount / seconds, Percentile(50), Percentile(99), streams.Sum(stream => stream.Lost));

        double Percentile(double percent) =>
            all.TotalCount == 0 ? 0 : (double)all.GetValueAtPercentile(percent) / TimeSpan.MicrosecondsPerMillisecond;
    }

    private static LongHistogram NewHistogram() => new((long)TimeSpan.FromHours(1).TotalMicroseconds, 3);

    private async Task<(LongHistogram Latencies, long Lost)> DriveAsync(
        int stream,
        double? perSecond,
        TimeSpan duration,
        Stopwatch clock,
        CancellationToken overdue
    )
    {
        var latencies = NewHistogram();
        var streams = _turns.Length;
        var planned = perSecond is { } rate
            ? (long)Math.Ceiling(((duration.TotalSeconds * rate) - stream) / streams)
            : long.MaxValue;
        var sent = 0L;
        try
        {
            using var call = serving.StreamForecasts(cancellationToken: overdue);
            while (sent < planned && (perSecond is not null || clock.Elapsed < duration))
            {
                // Latency counts from when the reading was due, so that time spent queueing behind a slow answer shows.
                var due = perSecond is null
                    ? clock.Elapsed
                    : TimeSpan.FromSeconds(((sent * streams) + stream) / perSecond.Value);
                if (due - clock.Elapsed is { Ticks: > 0 } early)
                {
                    await Task.Delay(early + TimeSpan.FromMilliseconds(1), overdue);
                }

                var series = NextSeries(stream);
                sent++;
                await call.RequestStream.WriteAsync(new() { Append = next(series) }, CancellationToken.None);
                if (
                    await call.ResponseStream.MoveNext(CancellationToken.None)
                    && isRight(series, call.ResponseStream.Current)
                )
                {
                    latencies.RecordValue(
                        Math.Clamp((long)(clock.Elapsed - due).TotalMicroseconds, 1, latencies.HighestTrackableValue)
                    );
                }
            }
        }
        catch (Exception failure) when (failure is RpcException or OperationCanceledException)
        {
            // Whatever this stream had still to send is lost with it.
        }

        var expected = perSecond is null ? sent : Math.Max(0, planned);
        return (latencies, expected - latencies.TotalCount);
    }

    /// <summary>With n streams, each takes every nth series, and goes round them.</summary>
    private int NextSeries(int stream)
    {
        var streams = _turns.Length;
        var ownCount = ((seriesCount - 1 - stream) / streams) + 1;
        var turn = _turns[stream]++ % ownCount;
        return stream + (streams * turn);
    }
}
