using System.Collections.Concurrent;
using Forecasting.Diagnostics;
using Forecasting.Models;
using Forecasting.Series;
using NodaTime;

namespace Forecasting.Testing;

/// <summary>A grid's published hourly load, which lies beside the checkout, with the year that it is tested on.</summary>
public sealed record RealGrid(string Name, string Zone, string Holidays, int TestYear)
{
    private static readonly ConcurrentDictionary<string, HourlySeries> Loaded = [];

    public static IReadOnlyList<RealGrid> All { get; } =
    [
        new("nsw", "Australia/Sydney", "AU-NSW", 2019),
        new("isone", "America/New_York", "US", 2014),
        new("ontario", "America/Toronto", "CA-ON", 2018),
    ];

    /// <summary>Skips the running test when the file is absent.</summary>
    public HourlySeries Hours => Loaded.GetOrAdd(Name, _ => (HourlySeries)Reader.Read(
        [SourceFile.Of(Name, V1.FileRole.Load, File.ReadAllBytes(Repository.Shared($"data/{Name}.csv")))],
        new() { TimeZone = Zone, Calendar = new() { HolidayCodes = { Holidays } }, DeferScreening = true },
        Limits.Default,
        default).Series.Single().Series);

    /// <summary>Each day of the test year, from its midnight.</summary>
    public BacktestPlan DayAhead => new() { First = new LocalDate(TestYear, 1, 1), Last = new LocalDate(TestYear, 12, 31), Rolling = new() };

    public BacktestPlan HourAhead => DayAhead with { Horizon = Horizon.Hours(1), Rolling = new() { EveryHours = 1 } };

    public static RealGrid Named(string name) => All.Single(grid => grid.Name == name);

    /// <summary>Backtests a method, with settings written as <c>name=value</c>.</summary>
    public MethodScores Score(ForecastTask task, string name, BacktestPlan plan, params string[] settings)
    {
        var (method, board) = (Catalogue.Find(task, name), new Scoreboard(task, plan.Levels));
        board.Add(new(Hours, plan), Backtest.Run(method, Hours, plan, Direct.Context(method, settings)));
        return board.Compare(Direct.Statistics).Scores.Single();
    }
}
