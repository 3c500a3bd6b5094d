using Forecasting.Cli.Server;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Storage;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using Forecasting.V1;
using Google.Protobuf;

namespace Forecasting.Serving.Tests;

/// <summary>
/// Each folder of Fixtures is what one version stored: a backup, which is a zip of its two databases, with a model of every method,
/// and what each model answered then. Every later version must open them all. To add this version's, run with WRITE_FIXTURES=1.
/// </summary>
public sealed class FixtureTests : StoreTests
{
    private static readonly string s_root = Repository.File("tests/Serving/Fixtures");

    public static TheoryData<string> Versions =>
        [
            .. Directory
                .GetDirectories(s_root)
                .Select(folder => Path.GetFileName(folder))
                .Append(ModelContract.SoftwareVersion)
                .Distinct(),
        ];

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task What_a_version_stored_opens_whole_and_answers_as_it_did(string version)
    {
        var folder = Path.Combine(s_root, version);
        if (version == ModelContract.SoftwareVersion && Environment.GetEnvironmentVariable("WRITE_FIXTURES") == "1")
        {
            await WriteAsync(folder);
        }

        using var data = new ScratchFolder();
        System.IO.Compression.ZipFile.ExtractToDirectory(Path.Combine(folder, "store.zip"), data.Path);
        await using var services = await EmptyAsync("SQLite", $"Store:Directory={data.Path}");
        var then = Results.Parser.ParseFrom(File.ReadAllBytes(Path.Combine(folder, "answers.pb")));

        Assert.Equal(
            Town.Load[..(Known + 30)],
            (await services.Client.ReadSeriesAsync(Id))
                .Readings.Where(reading => reading.HasLoad)
                .Select(reading => reading.Load)
        );
        Assert.Equal(then.Forecasts.Count, (await services.Trainer.ListOperationsAsync(new())).Operations.Count);
        Assert.Single((await services.Trainer.ListSchedulesAsync(new())).Schedules);
        foreach (var expected in then.Forecasts)
        {
            // Single-precision sums differ a little between instruction sets.
            var now = Points(await AskAsync(services, expected.SeriesId, expected.Task, expected.ModelVersion));
            Assert.Equal(Points(expected), now, (a, b) => Math.Abs(a - b) <= 1e-3 * Math.Abs(a));
        }

        var file = Model.Parser.ParseFrom(File.ReadAllBytes(Path.Combine(folder, "auto.model")));
        Assert.Equal((await services.Serving.ExportModelAsync(new() { SeriesId = Id })).Model, file);
        Assert.False((await services.FeedAsync(Town, Known + 30, 1)).Single().Fallback);
        Assert.True((
                await services.Serving.PublishModelAsync(
                    new()
                    {
                        Series = new() { Id = Id },
                        Model = file,
                        Promote = true,
                    }
                )
            ).Version.Serving);
    }

    private static List<double> Points(Forecast forecast) =>
        [
            .. forecast.Years.Select(year => year.Load),
            .. forecast.Hours.Select(hour => hour.Load),
            .. forecast.Holidays.Select(day => day.Load),
        ];

    private static async Task<Forecast> AskAsync(Deployment services, string id, ForecastTask task, int version) =>
        task switch
        {
            ForecastTask.Annual => (
                await services.Serving.GetAnnualForecastAsync(new() { SeriesId = id, ModelVersion = version })
            ).Forecast,
            ForecastTask.Hourly => (
                await services.Serving.GetHourlyForecastAsync(new() { SeriesId = id, ModelVersion = version })
            ).Forecast,
            _ => (
                await services.Serving.GetHolidayForecastAsync(new() { SeriesId = id, ModelVersion = version })
            ).Forecast,
        };

    private static async Task WriteAsync(string folder)
    {
        await using var services = await EmptyAsync("SQLite");
        await services.UploadAsync(Town, Known);
        await services.Client.UploadSeriesAsync([
            new()
            {
                Series = new() { Id = "peaks" },
                Years =
                {
                    Enumerable
                        .Range(0, 24)
                        .Select(i => new YearValue
                        {
                            Year = 1996 + i,
                            Load = 3_000 + (300 * i) + (200 * Math.Sin(i * i)),
                        }),
                },
            },
            .. Series
                .Data.Days.ToDays(
                    Examples.SyntheticLoad.Hours(new(2019, 1, 1), days: 2_300, info: Town.Info with { Id = "days" })
                )
                .ToParts(),
        ]);
        var published = new List<ModelVersion>();
        foreach (var method in (await services.Trainer.ListMethodsAsync(new())).Methods)
        {
            var plan = new TrainingPlan
            {
                Task = method.Task,
                Method = new() { Name = method.Name },
                Promotion = method.Name == "auto" ? Promotion.Always : Promotion.Unspecified,
            };
            published.AddRange(
                (
                    await services.Client.TrainAsync(
                        new()
                        {
                            Plan = plan,
                            SeriesIds =
                            {
                                method.Task switch
                                {
                                    ForecastTask.Annual => "peaks",
                                    ForecastTask.Hourly => Id,
                                    _ => "days",
                                },
                            },
                        }
                    )
                ).Published
            );
        }

        await services.FeedAsync(Town, Known, 30);
        await services.Trainer.SetScheduleAsync(
            new()
            {
                Schedule = new() { SeriesId = Id, DriftRatio = 2 },
            }
        );
        var answers = new Results
        {
            Forecasts =
            {
                await Task.WhenAll(
                    published.Select(version =>
                        AskAsync(services, version.SeriesId, version.Model.Task, version.Version)
                    )
                ),
            },
        };
        Directory.CreateDirectory(folder);
        await File.WriteAllBytesAsync(Path.Combine(folder, "answers.pb"), answers.ToByteArray());
        await File.WriteAllBytesAsync(
            Path.Combine(folder, "auto.model"),
            (await services.Serving.ExportModelAsync(new() { SeriesId = Id })).Model.ToByteArray()
        );
        await using var archive = File.Create(Path.Combine(folder, "store.zip"));
        await Backup.WriteAsync(
            StoreCommand.Schemas,
            new() { Directory = services.Folder["data"] },
            archive,
            services.Folder.Path
        );
    }
}
