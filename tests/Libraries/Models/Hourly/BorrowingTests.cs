using Forecasting.Examples;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Testing.Reference;
using NodaTime;

namespace Forecasting.Models.Tests.Hourly;

public sealed class BorrowingTests
{
    private static readonly LocalDate s_start = new(2025, 6, 6);
    private static readonly HourlySeries s_donor = SyntheticLoad.Hours(s_start.PlusDays(-100), days: 107);
    private static readonly int s_origin = s_donor.IndexOf(s_donor.Info.Zone.StartOf(s_start));

    /// <summary>A hundredth of the donor, metered since the day before the backtest starts.</summary>
    private static readonly HourlySeries s_feeder = (
        s_donor with
        {
            Info = s_donor.Info with { Id = "new" },
            Load = [.. s_donor.Load.Select(load => load / 100)],
        }
    ).Slice(s_origin - 24, s_donor.Count);

    [Fact]
    public void A_feeder_of_one_day_learns_weekends_and_weather_from_a_larger_series()
    {
        var alone = Run();
        var borrowing = Run(s_donor);

        Assert.DoesNotContain(alone.Report.Findings, finding => finding.Code == Codes.Borrowed);
        Assert.Contains(borrowing.Report.Findings, finding => finding.Code == Codes.Borrowed);
        Assert.InRange(
            DistributionSet.Score(s_feeder, borrowing).Error,
            0,
            0.7 * DistributionSet.Score(s_feeder, alone).Error
        );
    }

    [Fact]
    public void A_donors_future_changes_nothing()
    {
        var changed = s_donor with { Load = [.. s_donor.Load.Select((load, t) => t < s_origin ? load : 3 * load)] };

        Assert.Equal(Loads(Run(s_donor)), Loads(Run(changed)));

        static IEnumerable<double> Loads(MethodRun run) =>
            run.Forecasts.SelectMany(issue => ((HourlyForecast)issue.Forecast).Quantiles);
    }

    private static MethodRun Run(params HourlySeries[] donors)
    {
        var method = Catalogue.Find(ForecastTask.Hourly, "auto");
        var plan = new BacktestPlan { First = s_start, Rolling = new() };
        return Backtest.Run(method, s_feeder, plan, Runs.Quick(method) with { Donors = _ => donors });
    }
}
