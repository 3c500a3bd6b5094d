using Forecasting.Hosting.Contracts;
using Forecasting.Testing;
using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Serving.Tests;

public sealed class SeriesTests : StoreTests
{
    [Theory]
    [MemberData(nameof(Stores))]
    public async Task Series_are_created_listed_in_pages_updated_and_deleted(string store)
    {
        await using var services = await ServingAsync(store);
        const string Odd = "'; DROP TABLE series; -- <b>/é";
        await services.Serving.CreateSeriesAsync(new() { Series = new() { Id = Odd } });
        await services.Serving.CreateSeriesAsync(new() { Series = new() { Id = Odd } });
        var first = await services.Serving.ListSeriesAsync(new() { PageSize = 1 });
        var second = await services.Serving.ListSeriesAsync(new() { PageSize = 1, PageToken = first.NextPageToken });
        await services.Serving.UpdateSeriesAsync(new() { Series = new(first.Series[0].Series) { Unit = "kW" } });

        Assert.Equal(
            (Id, Odd, ""),
            (first.Series.Single().Series.Id, second.Series.Single().Series.Id, second.NextPageToken)
        );
        Assert.Equal(
            ("kW", IssueCause.SeriesUpdate),
            await services.CurrentAsync(Id) is var forecast ? (forecast.Unit, forecast.Cause) : default
        );
        Assert.Equal(
            (StatusCode.AlreadyExists, "SERIES_EXISTS"),
            await Deployment.RefusalAsync(async () =>
                await services.Serving.CreateSeriesAsync(
                    new()
                    {
                        Series = new() { Id = Odd, Unit = "MW" },
                    }
                )
            )
        );
        Assert.Equal(
            (StatusCode.FailedPrecondition, "SERIES_FIXED"),
            await Deployment.RefusalAsync(async () =>
                await services.Serving.UpdateSeriesAsync(new() { Series = new() { Id = Id } })
            )
        );
        await services.Serving.DeleteSeriesAsync(new() { SeriesId = Id });
        Assert.Equal(
            (StatusCode.NotFound, "SERIES_NOT_FOUND"),
            await Deployment.RefusalAsync(() => services.CurrentAsync(Id))
        );
    }

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task Forty_years_of_hours_upload_and_read_back_within_default_message_limits(string store)
    {
        await using var services = await EmptyAsync(store);
        var data = new SeriesData
        {
            Series = new() { Id = Id },
            Readings = { Enumerable.Range(Known - 350_000, 350_000).Select(t => At(t, t % 1_000)) },
        };

        var receipt = await services.Client.UploadSeriesAsync([data]);

        Assert.Equal((350_000, 0), (receipt.StoredCount, receipt.RefusedCount));
        Assert.True(data.Readings.Equals((await services.Client.ReadSeriesAsync(Id)).Readings));
    }

    [Fact]
    public async Task An_upload_may_leave_out_what_is_known_of_its_series_but_not_change_the_unit()
    {
        await using var services = await EmptyAsync("SQLite");
        await services.Serving.CreateSeriesAsync(
            new()
            {
                Series = new()
                {
                    Id = Id,
                    TimeZone = "America/Toronto",
                    Unit = "MW",
                },
            }
        );

        Assert.Empty((await UploadAsync(new() { Id = Id, TimeZone = "America/Toronto" })).Findings);
        Assert.Equal("DESCRIPTION_KEPT", (
                await UploadAsync(
                    new()
                    {
                        Id = Id,
                        Calendar = new() { HolidayCodes = { "US" } },
                    }
                )
            ).Findings.Single().Code);
        Assert.Equal(
            (StatusCode.FailedPrecondition, "WRONG_UNIT"),
            await Deployment.RefusalAsync(() => UploadAsync(new() { Id = Id, Unit = "kW" }))
        );
        Assert.Equal(
            "DESCRIPTION_TOO_LARGE",
            (await Deployment.RefusalAsync(() => UploadAsync(new() { Id = "other", Unit = new('W', 201) }))).Reason
        );

        Task<Receipt> UploadAsync(V1.Series series) =>
            services.Client.UploadSeriesAsync([new() { Series = series, Readings = { At(0, 1) } }]);
    }

    [Fact]
    public async Task Other_inputs_read_back_however_wide_and_from_years_too()
    {
        await using var services = await EmptyAsync("SQLite");
        var inputs = Enumerable
            .Range(10, 50)
            .Select(number => new NamedValue { Name = $"{number}".PadRight(200, 'x'), Value = number })
            .ToList();
        var wide = new SeriesData
        {
            Series = new() { Id = Id },
            Readings = { Enumerable.Range(0, 450).Select(t => new Reading(At(t, t)) { OtherInputs = { inputs } }) },
        };
        var year = new YearValue
        {
            Year = 2020,
            Load = 7,
            OtherInputs =
            {
                new NamedValue { Name = "incumbent", Value = 8 },
            },
        };

        var receipt = await services.Client.UploadSeriesAsync([
            wide,
            new()
            {
                Series = new() { Id = "peaks" },
                Years =
                {
                    year,
                    new YearValue { Year = 2021, OtherInputs = { new NamedValue() } },
                },
            },
        ]);

        Assert.True(wide.CalculateSize() > 4 << 20);
        Assert.True(wide.Readings.Equals((await services.Client.ReadSeriesAsync(Id)).Readings));
        Assert.Equal(year, (await services.Client.ReadSeriesAsync("peaks")).Years.Single());
        Assert.Equal("INVALID_INPUTS", receipt.Findings.Single(finding => finding.SeriesId == "peaks").Code);
    }

    private static Reading At(int index, double load) =>
        new() { StartTime = Town.TimeAt(index).ToContract(), Load = load };
}
