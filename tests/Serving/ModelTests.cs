using Forecasting.Hosting.Contracts;
using Forecasting.Testing;
using Forecasting.V1;
using Google.Protobuf;
using Grpc.Core;

namespace Forecasting.Serving.Tests;

public sealed class ModelTests : StoreTests
{
    [Theory]
    [MemberData(nameof(Stores))]
    public async Task A_candidate_answers_only_when_pinned_or_promoted_and_rollbacks_undo_promotions_in_turn(
        string store
    )
    {
        await using var services = await ServingAsync(store);
        await services.TrainAsync(Id, "auto", Promotion.Unspecified);
        var pinned = (
            await services.Serving.GetHourlyForecastAsync(new() { SeriesId = Id, ModelVersion = 2 })
        ).Forecast;
        Assert.Equal(1, (await services.CurrentAsync(Id)).ModelVersion);

        await services.Serving.PromoteModelAsync(new() { SeriesId = Id, Version = 2 });
        var promoted = await services.CurrentAsync(Id);
        await services.TrainAsync(Id, "seasonal-naive");
        int[] undone =
        [
            (await services.Serving.RollBackModelAsync(new() { SeriesId = Id })).Version.Version,
            (await services.Serving.RollBackModelAsync(new() { SeriesId = Id })).Version.Version,
        ];

        Assert.Equal((2, "auto", IssueCause.Promotion), (promoted.ModelVersion, promoted.Method, promoted.Cause));
        Assert.Equal(Loads(pinned), Loads(promoted));
        Assert.Equal([2, 1], undone);
        Assert.Equal(
            "NOTHING_TO_ROLL_BACK",
            (
                await Deployment.RefusalAsync(async () =>
                    await services.Serving.RollBackModelAsync(new() { SeriesId = Id })
                )
            ).Reason
        );
        var history = (await services.Serving.ListPromotionsAsync(new() { SeriesId = Id })).Promotions;
        Assert.Equal(
            [(1, 2, true), (2, 3, true), (3, 2, false), (2, 1, false), (1, 0, false)],
            history.Select(record => (record.Version, record.PreviousVersion, record.Rollback))
        );
        Assert.Equal(("local", services.Clock.Now()), (history[0].Promoter, history[0].PromoteTime.ToInstant()));
        Assert.Equal(
            [false, false, true],
            (await services.Serving.ListModelsAsync(new() { SeriesId = Id })).Versions.Select(version =>
                version.Serving
            )
        );
    }

    [Fact]
    public async Task A_model_is_refused_by_a_series_in_another_unit_and_flagged_on_one_of_another_size()
    {
        await using var services = await EmptyAsync("SQLite");
        foreach (var (id, unit, factor) in new[] { (Id, "MW", 1), ("giga", "GW", 0.001), ("unnamed", "", 0.001) })
        {
            await services.UploadAsync(
                Town with
                {
                    Info = Town.Info with { Id = id, Unit = unit },
                    Load = [.. Town.Load.Select(load => factor * load)],
                },
                Known
            );
        }

        await services.TrainAsync(Id, "vanilla");
        var model = (await services.Serving.ExportModelAsync(new() { SeriesId = Id })).Model;
        await ImportAsync("unnamed");

        Assert.Equal(
            (StatusCode.FailedPrecondition, "WRONG_UNIT"),
            await Deployment.RefusalAsync(() => ImportAsync("giga"))
        );
        Assert.Contains((await services.CurrentAsync("unnamed")).Findings, finding =>
            finding.Code == "IMPLAUSIBLE_FORECAST"
        );
        Assert.DoesNotContain((await services.CurrentAsync(Id)).Findings, finding =>
            finding.Code == "IMPLAUSIBLE_FORECAST"
        );

        async Task ImportAsync(string id) =>
            await services.Serving.PublishModelAsync(
                new()
                {
                    Series = new() { Id = id },
                    Model = model,
                    Promote = true,
                }
            );
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task A_damaged_model_or_a_future_format_is_refused_while_the_old_one_serves(string store)
    {
        await using var services = await ServingAsync(store);
        var model = (await services.Serving.ExportModelAsync(new() { SeriesId = Id })).Model;
        var before = await services.CurrentAsync(Id);
        var bytes = model.Payload.ToByteArray();
        bytes[^20] ^= 1;

        Assert.Equal(
            (StatusCode.InvalidArgument, "MODEL_DAMAGED"),
            await ImportAsync(new(model) { Payload = ByteString.CopyFrom(bytes) })
        );
        Assert.Equal(
            (StatusCode.InvalidArgument, "MODEL_DAMAGED"),
            await ImportAsync(new Model(model) { Payload = ByteString.CopyFromUtf8("not a model") }.Sealed())
        );
        Assert.Equal(
            (StatusCode.InvalidArgument, "MODEL_TOO_NEW"),
            await ImportAsync(new Model(model) { FormatVersion = 99 }.Sealed())
        );
        Assert.Equal(before, await services.CurrentAsync(Id));

        Task<(StatusCode, string)> ImportAsync(Model bad) =>
            Deployment.RefusalAsync(async () =>
                await services.Serving.PublishModelAsync(
                    new()
                    {
                        Series = new() { Id = Id },
                        Model = bad,
                        Promote = true,
                    }
                )
            );
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task Under_a_stream_of_readings_each_forecast_comes_wholly_from_the_version_that_it_names(string store)
    {
        await using var services = await ServingAsync(store);
        await services.TrainAsync(Id, "auto", Promotion.Unspecified);

        var feeding = services.FeedAsync(Town, Known, 100);
        for (var turn = 0; !feeding.IsCompleted || turn < 4; turn++)
        {
            await services.Serving.PromoteModelAsync(new() { SeriesId = Id, Version = 2 - (turn % 2) });
        }

        await feeding;
        var log = (await services.Serving.ListIssuedForecastsAsync(new() { SeriesId = Id, PageSize = 1_000 }))
            .Forecasts.Skip(1)
            .ToList();
        Assert.Equal(
            Enumerable.Range(2, log.Count).Select(number => (long)number),
            log.Select(forecast => forecast.Sequence)
        );
        Assert.All(log.Zip(log.Skip(1)), pair =>
            Assert.Equal(pair.Second.Cause == IssueCause.Promotion, pair.First.ModelVersion != pair.Second.ModelVersion)
        );
        Assert.All(log, forecast =>
            Assert.Equal(
                forecast.ModelVersion == 1,
                forecast.Hours[5].Load == Town.Load[Town.IndexOf(forecast.Hours[5].StartTime.ToInstant()) - 168]
            )
        );
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task Asking_for_other_forecasts_restarting_and_having_no_memory_change_no_answer(string store)
    {
        await using var services = await ServingAsync(store, "auto");
        await using var forgetful = await ServingAsync(store, "auto", "Serving:CacheMegabytes=0");
        var remembered = await services.FeedAsync(Town, Known, 60);
        var rebuilt = await forgetful.FeedAsync(Town, Known, 60);
        var a = new GetHourlyForecastRequest
        {
            SeriesId = Id,
            Horizon = new() { Days = 2 },
            QuantileLevels = { 0.05, 0.95 },
        };

        var first = await services.Serving.GetHourlyForecastAsync(a);
        await services.Serving.GetHourlyForecastAsync(
            new()
            {
                SeriesId = Id,
                Horizon = new() { Days = 14 },
                Explain = true,
            }
        );
        await services.Serving.GetHourlyForecastAsync(
            new() { SeriesId = Id, OriginTime = Town.TimeAt(Known + 7).ToContract() }
        );
        var second = await services.Serving.GetHourlyForecastAsync(a);
        await services.RestartAsync();

        Assert.Equal(first, second);
        Assert.Equal(first, await services.Serving.GetHourlyForecastAsync(a));
        Assert.Equal(remembered, rebuilt);
    }

    [Fact]
    public async Task Annual_and_holiday_forecasts_fall_back_without_a_model_and_take_in_later_years()
    {
        await using var services = await ServingAsync("SQLite");
        await services.Client.UploadSeriesAsync([
            new()
            {
                Series = new() { Id = "peaks" },
                Years =
                {
                    Enumerable.Range(0, 10).Select(i => new YearValue { Year = 2010 + i, Load = 100 + (10 * i) }),
                },
            },
        ]);
        var fallback = (await services.Serving.GetAnnualForecastAsync(new() { SeriesId = "peaks" })).Forecast;
        await services.Client.TrainAsync(
            new()
            {
                SeriesIds = { "peaks" },
                Plan = new()
                {
                    Task = ForecastTask.Annual,
                    Method = new() { Name = "drift" },
                    Promotion = Promotion.Always,
                },
            }
        );
        await services.Serving.AppendReadingsAsync(
            new()
            {
                SeriesId = "peaks",
                Years =
                {
                    new YearValue { Year = 2020, Load = 250 },
                },
            }
        );

        var annual = (
            await services.Serving.GetAnnualForecastAsync(new() { SeriesId = "peaks", HorizonYears = 2 })
        ).Forecast;
        var holidays = (await services.Serving.GetHolidayForecastAsync(new() { SeriesId = Id })).Forecast;

        Assert.Equal((true, 190), (fallback.Fallback, fallback.Years[^1].Load));
        Assert.Equal([(2021, 260), (2022, 270)], annual.Years.Select(year => (year.Year, Math.Round(year.Load, 6))));
        Assert.Equal((true, "2025-05-19"), (holidays.Fallback, holidays.Holidays.Single().Date));
    }

    [Fact]
    public async Task Publishing_neither_makes_up_a_series_nor_takes_another_model_for_a_repeat()
    {
        await using var services = await ServingAsync("SQLite");
        var model = (await services.Serving.ExportModelAsync(new() { SeriesId = Id })).Model;

        Assert.Equal((2, 2), (await PublishAsync(Id, model), await PublishAsync(Id, model)));
        Assert.Equal(
            "REQUEST_ID_REUSED",
            (await Deployment.RefusalAsync(() => PublishAsync(Id, new Model(model) { Seed = 9 }.Sealed()))).Reason
        );
        Assert.Equal("SERIES_NOT_FOUND", (await Deployment.RefusalAsync(() => PublishAsync("deleted", model))).Reason);

        async Task<int> PublishAsync(string id, Model sent) => (
                await services.Serving.PublishModelAsync(
                    new()
                    {
                        RequestId = "once",
                        Series = new() { Id = id },
                        Model = sent,
                    }
                )
            ).Version.Version;
    }
}
