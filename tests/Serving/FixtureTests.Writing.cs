using Forecasting.Cli.Server;
using Forecasting.Examples;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Storage;
using Forecasting.Testing;
using Forecasting.V1;
using Google.Protobuf;

namespace Forecasting.Serving.Tests;

// Writes a folder of fixtures from synthetic series.
public sealed partial class FixtureTests
{
    private const string AnnualId = "peaks";
    private const string DailyId = "days";

    private static async Task WriteAsync(string folder)
    {
        await using var services = await EmptyAsync("SQLite");
        await services.UploadAsync(Town, Known);
        var peaks = Enumerable.Range(0, 24).Select(i => 3_000 + (300 * i) + (200 * Math.Sin(i * i)));
        var years = new AnnualSeries(new(AnnualId), 1996, [.. peaks]);
        var days = SyntheticLoad.Hours(new(2019, 1, 1), days: 2_300, info: Town.Info with { Id = DailyId }).ToDays();
        await services.Client.UploadSeriesAsync([.. years.ToParts(), .. days.ToParts()]);

        var published = new List<ModelVersion>();
        foreach (var method in (await services.Trainer.ListMethodsAsync(new())).Methods)
        {
            published.Add(await TrainAsync(services, method));
        }

        await services.FeedAsync(Town, Known, FedHours);
        var schedule = new Schedule { SeriesId = Id, DriftRatio = 2 };
        await services.Trainer.SetScheduleAsync(new() { Schedule = schedule });

        var answers = new Results();
        foreach (var version in published)
        {
            answers.Forecasts.Add(await AskAsync(services, version.SeriesId, version.Model.Task, version.Version));
        }

        var exported = await services.Serving.ExportModelAsync(new() { SeriesId = Id });
        Directory.CreateDirectory(folder);
        await File.WriteAllBytesAsync(Path.Combine(folder, "answers.pb"), answers.ToByteArray());
        await File.WriteAllBytesAsync(Path.Combine(folder, "auto.model"), exported.Model.ToByteArray());
        await using var archive = File.Create(Path.Combine(folder, "store.zip"));
        var store = new StoreSettings { Directory = services.Folder["data"] };
        await Backup.WriteAsync(StoreCommand.Schemas, store, archive, services.Folder.Path);
    }

    private static async Task<ModelVersion> TrainAsync(Deployment services, Method method)
    {
        var id = method.Task switch
        {
            ForecastTask.Annual => AnnualId,
            ForecastTask.Hourly => Id,
            _ => DailyId,
        };
        var plan = new TrainingPlan
        {
            Task = method.Task,
            Method = new() { Name = method.Name },
            Promotion = method.Name == "auto" ? Promotion.Always : Promotion.Unspecified,
        };
        var results = await services.Client.TrainAsync(new() { Plan = plan, SeriesIds = { id } });
        return results.Published.Single();
    }
}
