using Forecasting.Models.Backtesting;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using MathNet.Numerics.Distributions;
using NodaTime;

namespace Forecasting.Models.Tests.Hourly;

/// <summary>
/// A synthetic town whose load is a formula near 100, read with 1% of noise, so that the right forecast is known.
/// </summary>
/// <param name="Info">Its zone, calendar and abnormal periods.</param>
/// <param name="First">Its first day.</param>
internal sealed record Town(SeriesInfo Info, LocalDate First)
{
    public static Town InRome { get; } =
        new(
            new("town")
            {
                Zone = Zones.Parse("Europe/Rome"),
                Calendar = new() { Codes = ["IT"] },
            },
            new(2023, 5, 1)
        );

    /// <summary>The true load at a time, given the ordinary one.</summary>
    public Func<LocalDateTime, double, double> Change { get; init; } = (_, load) => load;

    /// <summary>What the meter says, given the noisy load.</summary>
    public Func<LocalDateTime, double, double> Meter { get; init; } = (_, load) => load;

    public Func<LocalDateTime, double>? Celsius { get; init; }

    /// <summary>Low at night, with a peak in the evening.</summary>
    public static double Shape(int hour) =>
        100 - (20 * Math.Cos((hour - 4) * Math.PI / 12)) + (8 * Math.Exp(-(hour - 19) * (hour - 19) / 6.0));

    public static bool Says(LoadForecast forecast, string code) =>
        forecast.Findings.Any(finding => finding.Code == code);

    /// <summary>The readings before a day.</summary>
    public HourlySeries Until(LocalDate end)
    {
        var start = Info.Zone.StartOf(First);
        var times = TimesFrom(start, Info.Step.Between(start, Info.Zone.StartOf(end)));
        var noise = new Normal(1, 0.01, new Random(1));
        var load = times.Zip(TrueLoad(times), (time, truth) => Meter(time, truth * noise.Sample()));
        var series = new HourlySeries(Info, start, [.. load]);
        return Celsius is null
            ? series
            : series with
            {
                Inputs = new Dictionary<string, double[]> { [InputNames.Temperature] = [.. times.Select(Celsius)] },
            };
    }

    /// <summary>A forecast by a model that is fitted at its origin, as for a file.</summary>
    public HourlyForecast Forecast(LocalDate origin, int days, string method = "auto")
    {
        var plan = new BacktestPlan
        {
            Origin = Info.Zone.StartOf(origin),
            Horizon = Horizon.Days(days),
            Explain = true,
        };
        return (HourlyForecast)
            Runs.Run(ForecastTask.Hourly, method, Until(origin.PlusDays(days)), plan).Forecasts[0].Forecast;
    }

    /// <summary>The forecast from each midnight by one model that was fitted at the first, as on a server.</summary>
    public List<HourlyForecast> Served(LocalDate fitted, int origins, int days = 1, string method = "auto")
    {
        var last = fitted.PlusDays(origins - 1);
        var plan = new BacktestPlan
        {
            First = fitted,
            Last = last,
            Horizon = Horizon.Days(days),
            Rolling = new() { RefitDays = 0 },
        };
        var run = Runs.Run(ForecastTask.Hourly, method, Until(last.PlusDays(days)), plan);
        return [.. run.Forecasts.Select(issue => (HourlyForecast)issue.Forecast)];
    }

    public double[] Truth(HourlyForecast forecast) => [.. TrueLoad(TimesFrom(forecast.Start, forecast.Load.Length))];

    /// <summary>The absolute error, in percent of the true load.</summary>
    public double Error(HourlyForecast forecast)
    {
        var truth = Truth(forecast);
        return 100 * forecast.Load.Zip(truth, (load, actual) => Math.Abs(load - actual)).Sum() / truth.Sum(Math.Abs);
    }

    private List<LocalDateTime> TimesFrom(Instant start, int count) =>
        [.. Enumerable.Range(0, count).Select(t => Info.Step.After(start, t).InZone(Info.Zone).LocalDateTime)];

    private IEnumerable<double> TrueLoad(List<LocalDateTime> times)
    {
        var calendar = new WorkCalendar(Info.Calendar);
        return times.Select(time => Change(time, Shape(time.Hour) * (calendar.IsWorkingDay(time.Date) ? 1 : 0.85)));
    }
}
