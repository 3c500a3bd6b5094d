using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;

namespace Forecasting.Serving.Readings;

/// <summary>Stores the parts of an upload as they arrive, and issues each series' forecast at the end.</summary>
internal sealed class Uploader(SeriesRegistry registry, Appender appender)
{
    public async Task<V1.Receipt> UploadAsync(IAsyncEnumerable<V1.SeriesData> parts, CancellationToken cancellation)
    {
        var total = new V1.Receipt();
        var keys = new HashSet<SeriesKey>();
        await foreach (var part in parts.WithCancellation(cancellation))
        {
            var key = new SeriesKey(part.Series?.Id ?? "");
            if (keys.Add(key) && await registry.AdmitAsync(part) is { } warning)
            {
                Add(total, new() { Findings = { warning.ToContract(key.Id) } });
            }

            var values = new V1.AppendReadingsRequest
            {
                Readings = { part.Readings },
                Years = { part.Years },
                WeatherForecasts = { part.WeatherForecasts },
            };
            var appended = await appender.AppendAsync(key, values, isUpload: true, cancellation);
            Add(total, appended.Receipt);
        }

        foreach (var key in keys)
        {
            await appender.FinishUploadAsync(key, cancellation);
        }

        return total;
    }

    private static void Add(V1.Receipt total, V1.Receipt part)
    {
        total.StoredCount += part.StoredCount;
        total.UnchangedCount += part.UnchangedCount;
        total.RefusedCount += part.RefusedCount;
        total.Findings.AddRange(part.Findings.Take(VettedValues.MostFindings - total.Findings.Count));
    }
}
