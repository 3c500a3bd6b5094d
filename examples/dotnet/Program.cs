using Forecasting.Client;
using Forecasting.V1;
using Google.Protobuf;

// Uploads a CSV, trains on it, and watches its forecasts. Arguments: ADDRESS FILE
const string Id = "dotnet";
using var client = new ForecastingClient(new() { Address = new(args[0]) });

var options = new ReadOptions
{
    TimeZone = "America/Toronto",
    Calendar = new() { HolidayCodes = { "CA-ON" } },
    DeferScreening = true,
};
var read = await client.ReadFilesAsync(
    options,
    [new() { Name = args[1], Content = ByteString.CopyFrom(await File.ReadAllBytesAsync(args[1])) }]
);
foreach (var part in read.Parts)
{
    part.Series.Id = Id;
}

await client.UploadSeriesAsync(read.Parts);
await client.TrainAsync(
    new()
    {
        SeriesIds = { Id },
        Plan = new() { Promotion = Promotion.Always },
    }
);

await foreach (var update in client.WatchForecastsAsync(new() { SeriesIds = { Id } }).Take(3))
{
    var (forecast, hour) = (update.Forecast, update.Forecast.Hours[0]);
    Console.WriteLine($"{forecast.Method} forecasts {hour.Load:F0} for {hour.StartTime.ToDateTime():s}Z");

    // Stands in for a meter. Each reading brings the next forecast.
    await client.Serving.AppendReadingsAsync(
        new()
        {
            SeriesId = Id,
            Readings =
            {
                new Reading { StartTime = hour.StartTime, Load = hour.Load },
            },
        }
    );
}
