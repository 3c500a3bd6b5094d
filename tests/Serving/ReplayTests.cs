using System.Globalization;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Testing;
using NodaTime;

namespace Forecasting.Serving.Tests;

public sealed class ReplayTests : StoreTests
{
    [Fact]
    public async Task A_month_with_faults_replayed_through_the_stream_gives_the_backtests_numbers_across_a_restart()
    {
        // Twenty weeks of New England, then March 2014, which has a change of the clocks.
        var info = new SeriesInfo("isone")
        {
            Zone = Zones.Parse("America/New_York"),
            Calendar = new() { Codes = ["US"] },
        };
        var rows = File.ReadLines(Repository.Shared("data/isone.csv"))
            .SkipWhile(line => !line.StartsWith("2013-10-12", StringComparison.Ordinal))
            .Take(175 * 24)
            .Select(line => line.Split(','))
            .ToList();
        var series = new HourlySeries(
            info,
            Instant.FromDateTimeOffset(DateTimeOffset.Parse(rows[0][0], CultureInfo.InvariantCulture)),
            Column(1)
        )
        {
            Inputs = new Dictionary<string, double[]> { ["temperature"] = Column(2) },
        };
        var (first, end) = (
            series.IndexOf(info.Zone.StartOf(new(2014, 3, 1))),
            series.IndexOf(info.Zone.StartOf(new(2014, 4, 1)))
        );
        (series.Load[first + 50], series.Load[first + 200], series.Load[first + 500]) = (
            series.Load[first + 50] * 1.4,
            0,
            series.Load[first + 500] * 10
        );
        series.Load.AsSpan(first + 300, 9).Fill(series.Load[first + 300]);
        series.Load.AsSpan(first + 600, 5).Fill(double.NaN);
        await using var services = await Deployment.StartAsync(series.TimeAt(first));
        await services.UploadAsync(series, first);
        await services.TrainAsync(info.Id, "auto");

        var streamed = await services.FeedAsync(series, first, 305);
        await services.RestartAsync();
        streamed.AddRange(await services.FeedAsync(series, first + 305, end - first - 306));

        var plan = new V1.BacktestPlan
        {
            First = "2014-03-01",
            Last = "2014-03-31",
            Horizon = new() { Hours = 24 },
            Rolling = new() { EveryHours = 1 },
        };
        var backtest = (
            await services.Client.BacktestAsync(new() { Plan = plan, Data = { series.ToParts() } })
        ).Forecasts.ToDictionary(forecast => forecast.OriginTime);
        var issued = streamed.Where(forecast => forecast.Cause == V1.IssueCause.Reading).ToList();
        Assert.Equal(end - first - 1 - 5, issued.Count);
        Assert.All(issued, forecast => Assert.Equal(Loads(backtest[forecast.OriginTime]), Loads(forecast)));
        Assert.Equal(
            4,
            new[] { 50, 200, 308, 500 }.Count(hour =>
                streamed[hour].Findings.Any(finding => finding.EndTime?.ToInstant() == series.TimeAt(first + hour + 1))
            )
        );

        double[] Column(int index) => [.. rows.Select(row => double.Parse(row[index], CultureInfo.InvariantCulture))];
    }
}
