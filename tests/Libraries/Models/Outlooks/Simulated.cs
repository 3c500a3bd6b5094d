using Forecasting.Examples;
using Forecasting.Models.Outlooks;
using Forecasting.Models.Planning;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;

namespace Forecasting.Models.Tests.Outlooks;

/// <summary>Short outlooks of a synthetic town, whose load ends with 2024.</summary>
internal static class Simulated
{
    public static HourlySeries Flat { get; } = SyntheticSubstations.Growing(2020, years: 5, growthPercent: 0);

    public static OutlookPlan Plan { get; } = new() { HorizonYears = 3, Paths = 100 };

    public static Outlook Of(HourlySeries series, OutlookPlan plan) =>
        new OutlookForecaster(series, plan, new()).Forecast(_ => { });

    public static Outlook Under(Assumptions assumptions) => Of(Flat, Plan with { Assumptions = assumptions });

    public static PeriodOutlook Peak(this Outlook outlook, int year, string period = "year", int scenario = 0) =>
        outlook.Find(year, period, LoadMeasure.Peak, scenario);

    public static PeriodOutlook Energy(this Outlook outlook, int year, string period = "year", int scenario = 0) =>
        outlook.Find(year, period, LoadMeasure.Energy, scenario);

    public static double[] HoursOf(this HourlySeries series, int year)
    {
        var first = series.IndexOf(series.Info.Zone.StartOf(new(year, 1, 1)));
        var end = series.IndexOf(series.Info.Zone.StartOf(new(year + 1, 1, 1)));
        return series.Load[first..end];
    }

    private static PeriodOutlook Find(
        this Outlook outlook,
        int year,
        string period,
        LoadMeasure measure,
        int scenario
    ) =>
        outlook
            .Scenarios[scenario]
            .Periods.Single(found => (found.Year, found.Period.Name, found.Measure) == (year, period, measure));
}
