using System.Collections.Concurrent;
using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tables;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Scoring;
using NodaTime;

namespace Forecasting.Testing.Reference;

/// <summary>
/// A grid's published hourly load, which lies beside the checkout, with the year that it is tested on.
/// </summary>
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
    public HourlySeries Hours => Loaded.GetOrAdd(Name, _ => (HourlySeries)
                Reader
                    .Read(
                        [SourceFile.Of(Name, V1.FileRole.Load, File.ReadAllBytes(Repository.Data($"{Name}.csv")))],
                        new()
                        {
                            TimeZone = Zone,
                            Calendar = new() { HolidayCodes = { Holidays } },
                            DeferScreening = true,
                        },
                        Limits.Default,
                        default
                    )
                    .Series.Single()
                    .Series);

    /// <summary>
    /// What is done to the series before a method sees it. Scores are against the series as published.
    /// </summary>
    public Func<HourlySeries, HourlySeries> Edit { get; init; } = hours => hours;

    /// <summary>Each day of the test year, from its midnight.</summary>
    public BacktestPlan DayAhead =>
        new()
        {
            First = new LocalDate(TestYear, 1, 1),
            Last = new LocalDate(TestYear, 12, 31),
            Rolling = new(),
        };

    public static RealGrid Named(string name) => All.Single(grid => grid.Name == name);

    /// <summary>Backtests a method, with settings written as <c>name=value</c>.</summary>
    public MethodScores Score(ForecastTask task, string name, BacktestPlan plan, params string[] settings) =>
        Score(task, plan, Run(task, name, plan, settings));

    /// <summary>
    /// MAPE an hour and a day ahead, and the day-ahead band's coverage. One run, with an origin every hour, gives all
    /// three.
    /// </summary>
    public string[] HourAndDayAhead(string name, BacktestPlan dayAhead, params string[] settings)
    {
        var plan = dayAhead with { Rolling = new() { EveryHours = 1 } };
        var run = Run(ForecastTask.Hourly, name, plan, settings);
        var hour = Score(
            ForecastTask.Hourly,
            plan,
            run with
            {
                Forecasts =
                [
                    .. run.Forecasts.Select(issue => (issue.Origin, FirstHour((HourlyForecast)issue.Forecast))),
                ],
            }
        ).Scores;
        var day = Score(
            ForecastTask.Hourly,
            plan,
            run with
            {
                Forecasts = [.. run.Forecasts.Where(issue => issue.Origin.InZone(Hours.Info.Zone).Hour == 0)],
            }
        ).Scores;
        return [$"{hour.Accuracy.MapePercent:F2}", $"{day.Accuracy.MapePercent:F2}", $"{day.CoveragePercent:F0}"];
    }

    public MethodRun Run(ForecastTask task, string name, BacktestPlan plan, params string[] settings)
    {
        var method = Catalogue.Find(task, name);
        return Backtest.Run(method, Edit(Hours), plan, Direct.Context(method, settings));
    }

    public MethodScores Score(ForecastTask task, BacktestPlan plan, MethodRun run)
    {
        var board = new Scoreboard(task, plan.Levels);
        board.Add(new(Hours, plan), run);
        return board.Compare(Direct.Statistics).Scores.Single();
    }

    private static HourlyForecast FirstHour(HourlyForecast forecast) => forecast with { Load = forecast.Load[..1] };
}
