using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tables;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;

namespace Forecasting.Testing.Reference;

/// <summary>
/// Published load that comes with several stations, or with the weather forecasts that were really issued.
/// </summary>
public static class WeatherSets
{
    public static DistributionSet Zones { get; } =
        new("gefcom2012", "America/New_York", "US", 60, new(new(2008, 1, 1), new(2008, 6, 29)));

    public static DistributionSet Companies { get; } =
        new("bigdeal", "America/New_York", "US", 60, new(new(2018, 1, 1), new(2018, 10, 31)));

    /// <summary>
    /// A set's series, with its file of <c>stations</c> or of <c>issued</c> forecasts as their weather.
    /// </summary>
    public static List<HourlySeries> With(DistributionSet set, string weather)
    {
        SourceFile[] files = [Open(set.Name, V1.FileRole.Load), Open($"{set.Name}_{weather}", V1.FileRole.Weather)];
        var options = new V1.ReadOptions
        {
            TimeZone = set.Zone,
            Calendar = new() { HolidayCodes = { set.Holidays } },
            DeferScreening = true,
        };
        return
        [
            .. Reader.Read(files, options, Limits.Default, default).Series.Select(read => (HourlySeries)read.Series),
        ];
    }

    /// <summary>The day-ahead error and coverage of <c>auto</c>.</summary>
    public static (double Error, double Coverage) Score(DistributionSet set, HourlySeries series)
    {
        var method = Catalogue.Find(ForecastTask.Hourly, "auto");
        return DistributionSet.Score(series, Backtest.Run(method, series, set.DayAhead, Direct.Context(method)));
    }

    private static SourceFile Open(string name, V1.FileRole role) =>
        SourceFile.Of(name, role, File.ReadAllBytes(Repository.Data($"grid/{name}.csv.gz")));
}
