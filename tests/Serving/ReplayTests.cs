using Forecasting.Examples;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using NodaTime;

namespace Forecasting.Serving.Tests;

/// <summary>
/// A month with faults, sent hour by hour across a restart, must give the backtest's numbers. Each March has a change
/// of the clocks.
/// </summary>
public sealed class ReplayTests : StoreTests
{
    private const int SpikeHour = 50;
    private const int ZeroHour = 200;
    private const int FreezeStart = 300;
    private const int FreezeHours = 9;
    private const int RestartHour = 305;
    private const int TenfoldHour = 500;
    private const int GapStart = 600;
    private const int GapHours = 5;

    [Fact]
    public Task New_englands_load_replays_as_it_was_backtested()
    {
        var grid = RealGrid.Named("isone").Hours;
        var from = grid.IndexOf(grid.Info.Zone.StartOf(new(2013, 10, 12)));
        return ReplayAsync(grid.Slice(from, from + (175 * grid.Step.PerDay)), new(2014, 3));
    }

    [Fact]
    public Task Synthetic_load_replays_as_it_was_backtested() =>
        ReplayAsync(SyntheticLoad.Hours(new(2025, 1, 6), days: 90), new(2025, 3));

    [Fact]
    public async Task Quarter_hours_replay_as_they_were_backtested()
    {
        // The clocks go forward on the second day, and the restart falls inside an hour.
        const int BeforeRestart = 130;
        const int Quarters = 96 + 92;
        var series = SyntheticSteps.Of(SyntheticLoad.Hours(new(2025, 1, 27), days: 44), minutes: 15);
        var first = series.IndexOf(series.Info.Zone.StartOf(new(2025, 3, 8)));
        await using var services = await Deployment.StartAsync(series.TimeAt(first));
        await services.UploadAsync(series, first);
        await services.TrainAsync(series.Info.Id, "seasonal-naive");

        var streamed = await services.FeedAsync(series, first, BeforeRestart);
        await services.RestartAsync();
        streamed.AddRange(await services.FeedAsync(series, first + BeforeRestart, Quarters - BeforeRestart - 1));

        var plan = new V1.BacktestPlan
        {
            Methods = { new V1.MethodChoice { Name = "seasonal-naive" } },
            First = "2025-03-08",
            Last = "2025-03-09",
            Horizon = new() { Hours = 24 },
            Rolling = new() { EveryMinutes = 15 },
        };
        var results = await services.Client.BacktestAsync(new() { Plan = plan, Data = { series.ToParts() } });
        Assert.Equal(results.Forecasts.Skip(1).Select(Loads), streamed.Select(Loads));
        Assert.All(streamed, forecast => Assert.Equal((15, 96), (forecast.StepMinutes, forecast.Hours.Count)));
        var status = await services.Serving.GetSeriesAsync(new() { SeriesId = series.Info.Id });
        Assert.Equal(Quarters - 1, status.DayAhead.Count);
    }

    private static async Task ReplayAsync(HourlySeries clean, YearMonth month)
    {
        var days = month.ToDateInterval();
        var first = clean.IndexOf(clean.Info.Zone.StartOf(days.Start));
        var hours = clean.IndexOf(clean.Info.Zone.StartOf(days.End.PlusDays(1))) - first;
        var series = WithFaults(clean, first);
        await using var services = await Deployment.StartAsync(series.TimeAt(first));
        await services.UploadAsync(series, first);
        await services.TrainAsync(series.Info.Id, "auto");

        var streamed = await services.FeedAsync(series, first, RestartHour);
        await services.RestartAsync();
        streamed.AddRange(await services.FeedAsync(series, first + RestartHour, hours - RestartHour - 1));

        var plan = new V1.BacktestPlan
        {
            First = days.Start.Iso(),
            Last = days.End.Iso(),
            Horizon = new() { Hours = 24 },
            Rolling = new() { EveryHours = 1 },
        };
        var results = await services.Client.BacktestAsync(new() { Plan = plan, Data = { series.ToParts() } });
        var backtest = results.Forecasts.ToDictionary(forecast => forecast.OriginTime);
        var issued = streamed.Where(forecast => forecast.Cause == V1.IssueCause.Reading).ToList();
        Assert.Equal(hours - 1 - GapHours, issued.Count);
        Assert.All(issued, forecast => Assert.Equal(Loads(backtest[forecast.OriginTime]), Loads(forecast)));
        foreach (var hour in new[] { SpikeHour, ZeroHour, FreezeStart + FreezeHours - 1, TenfoldHour })
        {
            var end = series.TimeAt(first + hour + 1);
            Assert.Contains(streamed[hour].Findings, finding => finding.EndTime?.ToInstant() == end);
        }
    }

    private static HourlySeries WithFaults(HourlySeries series, int first)
    {
        double[] load = [.. series.Load];
        var month = load.AsSpan(first);
        month[SpikeHour] *= 1.4;
        month[ZeroHour] = 0;
        month.Slice(FreezeStart, FreezeHours).Fill(month[FreezeStart]);
        month[TenfoldHour] *= 10;
        month.Slice(GapStart, GapHours).Fill(double.NaN);
        return series with { Load = load };
    }
}
