using Forecasting.Storage;
using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Serving;

/// <summary>One subscriber's stream: from the store while it is behind, and from the feed once it has caught up.</summary>
internal sealed class Watch(Database database, Staleness staleness, Subscription subscription, IServerStreamWriter<WatchForecastsResponse> stream, CancellationToken cancellation)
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

    private Task SendAsync(Forecast? forecast) => stream.WriteAsync(new() { Forecast = forecast, ResumeToken = _cursor.Token }, cancellation);

    /// <summary>Sends the forecasts that were current at a place in the log, or at its head.</summary>
    private async Task OpenAsync(LogPosition? place)
    {
        var (start, current) = database.Read(session =>
        {
            var bounds = ForecastLog.Bounds(session);
            var start = place ?? new(bounds.Epoch, bounds.Head);
            start.Check(bounds);
            var series = subscription.SeriesIds.Select(id => place is null ? SeriesTable.Get(session, id) : SeriesTable.Find(session, id)).Where(row => row?.LoadEnd is not null);
            return (start, series.Select(row => ForecastLog.Newest(session, row!.Key, through: start.Number)).OfType<Forecast>().ToList());
        });

        // With nothing to send, a heartbeat gives the subscriber its first token.
        foreach (var (index, forecast) in current.DefaultIfEmpty().Index())
        {
            _cursor = start with { IsOpening = index < current.Count - 1 };
            await SendAsync(forecast is null ? null : staleness.Label(forecast, forecast.OriginTime.Seconds));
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
        for (var isFull = true; isFull;)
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
            ? ForecastLog.After(session, _cursor.Number, ForecastsPerRead, id => wanted.Count == 0 || wanted.Contains(id))
            : [
                .. wanted.Select(id => SeriesTable.Find(session, id)).OfType<SeriesRow>()
                    .SelectMany(series => ForecastLog.OfSeries(session, series.Key, _cursor.Number, long.MinValue, long.MaxValue, ForecastsPerRead))
                    .OrderBy(entry => entry.Position)
                    .Take(ForecastsPerRead),
            ];
    }
}
