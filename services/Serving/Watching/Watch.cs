using Forecasting.Hosting;
using Forecasting.Serving.Forecasts;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Serving.Watching;

/// <summary>One subscriber's stream: from the store while it is behind, and from the feed once it has caught up.</summary>
internal sealed class Watch(
    Database database,
    Staleness staleness,
    Subscription subscription,
    IServerStreamWriter<WatchForecastsResponse> stream,
    CancellationToken cancellation
)
{
    private const int ForecastsPerRead = 100;

    /// <summary>Up to this many series are caught up through their own index, and more by going through the whole log.</summary>
    private const int FewSeries = 20;

    /// <summary>Everything wanted up to here has been sent.</summary>
    private LogPosition _cursor;

    /// <summary>Runs until it is cancelled. The subscription must already be with the feed.</summary>
    public async Task RunAsync(string resumeToken)
    {
        await (resumeToken.Length == 0 ? OpenAsync(null) : ResumeAsync(resumeToken));
        while (await subscription.Inbox.WaitToReadAsync(cancellation))
        {
            while (subscription.Inbox.TryRead(out var next))
            {
                if (next.Response is null)
                {
                    continue;
                }

                if (next.Position.Epoch != _cursor.Epoch)
                {
                    await CatchUpAsync();
                }
                else if (next.Position.Number > _cursor.Number)
                {
                    _cursor = next.Position;
                    await stream.WriteAsync(next.Response, cancellation);
                }
                else if (next.Response.Forecast is null)
                {
                    await SendAsync(null);
                }
            }

            if (subscription.IsBehind && subscription.Inbox.Count == 0)
            {
                subscription.IsBehind = false;
                await CatchUpAsync();
            }
        }
    }

    private Task SendAsync(Forecast? forecast) =>
        stream.WriteAsync(new() { Forecast = forecast, ResumeToken = _cursor.Token }, cancellation);

    /// <summary>Sends the forecasts that were current at a place in the log, or at its head.</summary>
    private async Task OpenAsync(LogPosition? place)
    {
        var (start, keys) = database.Read(session =>
        {
            var bounds = ForecastLog.Bounds(session);
            var start = place ?? new(bounds.Epoch, bounds.Head);
            start.Check(bounds);
            var series = subscription.SeriesIds.Select(id =>
                place is null ? Hourly(SeriesTable.Get(session, id)) : SeriesTable.Find(session, id)
            );
            return (start, series.Where(row => row?.LoadEnd is not null).Select(row => row!.Key).ToList());
        });

        // They are read a few at a time, since a subscriber may name a whole fleet and then stall. Each is sent once it is known not to be the last.
        Forecast? held = null;
        _cursor = start with { IsOpening = true };
        foreach (var few in keys.Chunk(ForecastsPerRead))
        {
            foreach (
                var forecast in database.Read(session =>
                    few.Select(key => ForecastLog.Newest(session, key, through: start.Number))
                        .OfType<Forecast>()
                        .ToList()
                )
            )
            {
                await (held is null ? Task.CompletedTask : SendAsync(held));
                held = staleness.Label(forecast, forecast.OriginTime.Seconds);
            }
        }

        // With nothing to send, a heartbeat gives the subscriber its first token.
        _cursor = start with { IsOpening = false };
        await SendAsync(held);

        static SeriesRow Hourly(SeriesRow row)
        {
            row.Require(ForecastTask.Hourly);
            return row;
        }
    }

    private async Task ResumeAsync(string token)
    {
        _cursor = LogPosition.Parse(token);
        await (_cursor.IsOpening ? OpenAsync(_cursor) : Task.CompletedTask);
        await CatchUpAsync();
        await SendAsync(null);
    }

    private async Task CatchUpAsync()
    {
        for (var isFull = true; isFull; )
        {
            var (head, entries) = database.Read(session =>
            {
                var bounds = ForecastLog.Bounds(session);
                _cursor.Check(bounds);
                return (bounds.Head, Next(session));
            });
            foreach (var (number, forecast) in entries)
            {
                _cursor = _cursor with { Number = number };
                await (forecast is null ? Task.CompletedTask : SendAsync(forecast));
            }

            isFull = entries.Count == ForecastsPerRead;
            _cursor = isFull ? _cursor : _cursor with { Number = Math.Max(_cursor.Number, head) };
            cancellation.ThrowIfCancellationRequested();
        }
    }

    private List<(long Position, Forecast? Forecast)> Next(Session session)
    {
        var wanted = subscription.SeriesIds;
        return wanted.Count is 0 or > FewSeries
            ? ForecastLog.After(session, _cursor.Number, ForecastsPerRead, id =>
                wanted.Count == 0 || wanted.Contains(id)
            )
            :
            [
                .. wanted
                    .Select(id => SeriesTable.Find(session, id))
                    .OfType<SeriesRow>()
                    .SelectMany(series =>
                        ForecastLog.OfSeries(
                            session,
                            series.Key,
                            _cursor.Number,
                            long.MinValue,
                            long.MaxValue,
                            ForecastsPerRead
                        )
                    )
                    .OrderBy(entry => entry.Position)
                    .Take(ForecastsPerRead),
            ];
    }
}
