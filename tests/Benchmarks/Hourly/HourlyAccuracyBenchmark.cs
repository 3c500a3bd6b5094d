using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using MathNet.Numerics.Distributions;
using NodaTime;

namespace Forecasting.Benchmarks.Hourly;

/// <summary>
/// The hourly and holiday <c>auto</c> on three grids: in their test years, or in an earlier year, which is where
/// settings are chosen.
/// </summary>
internal sealed class HourlyAccuracyBenchmark(string name, int yearsBack) : IBenchmark
{
    private const double WeatherErrorCelsius = 1.5;

    private static readonly QuantileLevels Deciles = QuantileLevels.Of(
        Enumerable.Range(1, 9).Select(decile => decile / 10.0)
    );

    /// <summary>The test years' holidays on which the peers were scored, as month and day.</summary>
    private static readonly Dictionary<string, int[]> PeersHolidays = new()
    {
        ["nsw"] = [0101, 0128, 0419, 0420, 0421, 0422, 0425, 0610, 1007, 1225, 1226],
        ["isone"] = [0101, 0120, 0217, 0526, 0704, 0901, 1013, 1111, 1127, 1225],
        ["ontario"] = [0101, 0219, 0330, 0521, 0701, 0903, 1008, 1225, 1226],
    };

    public string Name => name;

    public Task Run()
    {
        List<RealGrid> grids = [.. RealGrid.All.Select(grid => grid with { TestYear = grid.TestYear - yearsBack })];
        (string Case, Func<RealGrid, string> Measure)[] rows =
        [
            ("A day ahead", grid => Scores(grid, grid.DayAhead)),
            ("An hour ahead", grid => Scores(
                    grid,
                    grid.DayAhead with
                    {
                        Horizon = Horizon.Hours(1),
                        Rolling = new() { EveryHours = 1 },
                    }
                )),
            ("The market's day ahead, from 10:00", grid => Scores(
                    grid,
                    grid.DayAhead with
                    {
                        Horizon = Horizon.DayAhead,
                        Rolling = new() { Hour = 10 },
                    }
                )),
            ("The seventh day", SeventhDay),
            ($"A day ahead, {WeatherErrorCelsius} °C of error planted and declared", grid =>
                Scores(grid with { Edit = hours => WithWeatherError(grid, hours) }, grid.DayAhead)
            ),
            ("A day ahead, no weather", grid => Scores(grid with { Edit = SeriesEdits.WithoutWeather }, grid.DayAhead)),
            ("`seasonal-naive`, a day ahead", grid => Scores(grid, grid.DayAhead, "seasonal-naive")),
            ("Eight weeks of history", grid => EightWeeks(grid, "auto")),
            ("`seasonal-naive`, on those weeks", grid => EightWeeks(grid, "seasonal-naive")),
            ("Holiday peak: MAPE", HolidayPeaks),
        ];
        Console.WriteLine("MAPE %; pinball % over the nine deciles; coverage % of p10-p90. Weather is actual.\n");
        Markdown.Table(
            ["Case", .. grids.Select(grid => $"{grid.Name} {grid.TestYear}")],
            rows.Select(row => grids.Select(row.Measure).Prepend(row.Case))
        );
        if (yearsBack == 0)
        {
            Console.WriteLine($"The 2020 lockdown in nsw: {Lockdown()}\n");
        }

        return Task.CompletedTask;
    }

    private static string Scores(
        RealGrid grid,
        BacktestPlan plan,
        string method = "auto",
        Func<MethodRun, MethodRun>? select = null
    )
    {
        plan = plan with { Levels = Deciles };
        var run = grid.Run(ForecastTask.Hourly, method, plan);
        var scores = grid.Score(ForecastTask.Hourly, plan, select?.Invoke(run) ?? run).Scores;
        return $"{scores.Accuracy.MapePercent:F3}; {scores.PinballPercent:F3}; {scores.CoveragePercent:F1}";
    }

    private static string SeventhDay(RealGrid grid) =>
        Scores(grid, grid.DayAhead with { Horizon = Horizon.Days(7) }, select: run =>
            run with
            {
                Forecasts = [.. run.Forecasts.Select(issue => (issue.Origin, LastDay((HourlyForecast)issue.Forecast)))],
            }
        );

    private static HourlyForecast LastDay(HourlyForecast week) =>
        week with
        {
            Start = week.Start + Duration.FromHours(week.Load.Length - 24),
            Load = week.Load[^24..],
            Quantiles = week.Quantiles[^(24 * Deciles.Count)..],
        };

    /// <summary>Each day of the test year is off by one draw, as a weather forecast's hours are off together.</summary>
    private static HourlySeries WithWeatherError(RealGrid grid, HourlySeries hours)
    {
        var errors = Normal.Samples(new Random(1), 0, WeatherErrorCelsius).Take(367).ToArray();
        var noisy = hours.WithTemperature(
            (time, celsius) =>
                hours.Info.Zone.DateOf(time) is var date && date.Year == grid.TestYear
                    ? celsius + errors[date.DayOfYear]
                    : celsius
        );
        return noisy with { Info = hours.Info with { WeatherErrorCelsius = WeatherErrorCelsius } };
    }

    /// <summary>
    /// The mean over six starts in the year, each fitted on the eight weeks before it and scored on the four after.
    /// </summary>
    private static string EightWeeks(RealGrid grid, string method)
    {
        var scores = Enumerable
            .Range(0, 6)
            .Select(k => new LocalDate(grid.TestYear, 1 + (2 * k), 1))
            .Select(first =>
            {
                var cut = grid with
                {
                    Edit = hours =>
                        hours.Slice(hours.IndexOf(hours.Info.Zone.StartOf(first.PlusWeeks(-8))), hours.Count),
                };
                return cut.Score(
                    ForecastTask.Hourly,
                    method,
                    grid.DayAhead with
                    {
                        First = first,
                        Last = first.PlusDays(27),
                        Levels = Deciles,
                    }
                ).Scores;
            })
            .ToList();
        var mape = scores.Average(start => start.Accuracy.MapePercent);
        var pinball = scores.Average(start => start.PinballPercent);
        return $"{mape:F3}; {pinball:F3}; {scores.Average(start => start.CoveragePercent):F1}";
    }

    private string HolidayPeaks(RealGrid grid)
    {
        var run = grid.Run(ForecastTask.Holidays, "auto", grid.DayAhead);
        var listed = run.Forecasts.Where(issue =>
            yearsBack > 0
            || (
                ((HolidayForecast)issue.Forecast).Peaks[0].Holiday.Date is var date
                && PeersHolidays[grid.Name].Contains((100 * date.Month) + date.Day)
            )
        );
        var accuracy = grid.Score(
            ForecastTask.Holidays,
            grid.DayAhead,
            run with
            {
                Forecasts = [.. listed],
            }
        ).Scores.Accuracy;
        return $"{accuracy.MapePercent:F2} on {accuracy.Count} days";
    }

    /// <summary>Fitted to the end of 2019, and scored from 16 March to 31 May.</summary>
    private static string Lockdown()
    {
        var grid = RealGrid.Named("nsw") with { TestYear = 2020 };
        return Scores(grid, grid.DayAhead with { Last = new LocalDate(2020, 5, 31) }, select: run =>
            run with
            {
                Forecasts = [.. run.Forecasts.Where(issue => issue.Origin >= grid.Hours.Midnight(2020, 3, 16))],
            }
        );
    }
}
