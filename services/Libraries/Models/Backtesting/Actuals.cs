using Forecasting.Models.Methods;
using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Scoring;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Models.Backtesting;

/// <summary>One forecast value beside what happened, with the groups that it counts in.</summary>
/// <param name="Series">The series' id.</param>
/// <param name="Origin">When it was forecast.</param>
/// <param name="Target">The year, hour or day forecast, as an index into its series.</param>
/// <param name="Outcome">The values.</param>
/// <param name="Lead">Years or hours from the origin, counted from 1; 0 for a holiday.</param>
internal sealed record ScoredPoint(string Series, Instant Origin, int Target, Outcome Outcome, int Lead)
{
    public LocalDateTime? Time { get; init; }

    /// <summary>The kind of day, or for a holiday forecast the holiday.</summary>
    public string? Day { get; init; }

    /// <summary>The steps in its local day.</summary>
    public int DayLength { get; init; }

    public int StepsPerHour { get; init; } = 1;
}

/// <summary>
/// What happened in one series, to score forecasts against. A reading that is certainly bad counts as unknown.
/// </summary>
public sealed class Actuals
{
    private readonly LoadSeries _series;
    private readonly BacktestPlan _plan;
    private readonly Lazy<DailySeries> _days;

    public Actuals(LoadSeries series, BacktestPlan plan)
    {
        _series = series is HourlySeries hours && plan.Screen ? Screener.Screen(hours).Series : series;
        _plan = plan;
        _days = new(() => _series as DailySeries ?? ((HourlySeries)_series).ToDays());
    }

    public SeriesInfo Info => _series.Info;

    public double OfYear(int year) => ((AnnualSeries)_series)[year];

    public double OfHour(Instant start) => _series.Load.At(((HourlySeries)_series).IndexOf(start));

    public double OfDay(LocalDate date) => _days.Value.Load.At(_days.Value.IndexOf(date));

    /// <summary>A run's values that have an actual and lie within the plan's dates.</summary>
    internal IEnumerable<ScoredPoint> Score(MethodRun run) =>
        run.Forecasts switch
        {
            [(_, AnnualForecast), ..] => run.Forecasts.SelectMany(issue =>
                Score(issue.Origin, (AnnualForecast)issue.Forecast)
            ),
            [(var first, HourlyForecast), ..] => Score(
                run,
                NaiveError(((HourlySeries)_series).IndexOf(first), Info.Step.PerWeek)
            ),
            _ => run.Forecasts.SelectMany(issue => Score(issue.Origin, (HolidayForecast)issue.Forecast)),
        };

    /// <summary>The caller's own forecast for the same points.</summary>
    internal IEnumerable<ScoredPoint> Incumbent(IEnumerable<ScoredPoint> points, ForecastTask task)
    {
        var column = (task == ForecastTask.Holidays ? _days.Value : _series).Inputs.GetValueOrDefault(
            InputNames.Incumbent,
            []
        );
        return points
            .Select(point =>
                point with
                {
                    Outcome = point.Outcome with { Forecast = column.At(point.Target), Quantiles = default },
                }
            )
            .Where(point => double.IsFinite(point.Outcome.Forecast));
    }

    private IEnumerable<ScoredPoint> Score(Instant origin, AnnualForecast forecast)
    {
        var firstYear = ((AnnualSeries)_series).FirstYear;
        var originYear = origin.InUtc().Year;
        var naiveError = NaiveError(originYear - firstYear, lag: 1);
        return forecast
            .Years.Where(year => double.IsFinite(OfYear(year.Year)))
            .Select(year => new ScoredPoint(
                Info.Id,
                origin,
                year.Year - firstYear,
                new(OfYear(year.Year), year.Load, year.Quantiles, naiveError),
                year.Year - originYear + 1
            ));
    }

    private IEnumerable<ScoredPoint> Score(Instant origin, HolidayForecast forecast) =>
        forecast
            .Peaks.Where(peak => double.IsFinite(OfDay(peak.Holiday.Date)))
            .Select(peak => new ScoredPoint(
                Info.Id,
                origin,
                _days.Value.IndexOf(peak.Holiday.Date),
                new(OfDay(peak.Holiday.Date), peak.Load, peak.Quantiles),
                0
            )
            {
                Day = peak.Holiday.Name,
            });

    private IEnumerable<ScoredPoint> Score(MethodRun run, double naiveError)
    {
        var hours = (HourlySeries)_series;
        var calendar = new WorkCalendar(Info.Calendar);
        var zone = Info.Zone;
        var days = new Dictionary<LocalDate, (string Kind, int Length)>();
        foreach (var (origin, issued) in run.Forecasts)
        {
            var forecast = (HourlyForecast)issued;
            var levels = _plan.Levels.Count;
            var first = hours.IndexOf(forecast.Start);
            var originIndex = hours.IndexOf(origin);
            for (var h = 0; h < forecast.Load.Length; h++)
            {
                var t = first + h;
                var time = hours.TimeAt(t).InZone(zone).LocalDateTime;
                if (double.IsNaN(hours.Load.At(t)) || time.Date > _plan.Last)
                {
                    continue;
                }

                if (!days.TryGetValue(time.Date, out var day))
                {
                    var kind = DayKind.Of(time.Date, calendar) switch
                    {
                        { IsHoliday: true } => "holiday",
                        { IsWeekend: true } => "weekend",
                        _ => "working",
                    };
                    day = (kind, Info.Step.Floor(zone.DayOf(time.Date).Duration));
                    days[time.Date] = day;
                }

                var outcome = new Outcome(
                    hours.Load[t],
                    forecast.Load[h],
                    forecast.Quantiles.AsMemory(h * levels, levels),
                    naiveError
                );
                yield return new(Info.Id, origin, t, outcome, ((t - originIndex) / Info.Step.PerHour) + 1)
                {
                    Time = time,
                    Day = day.Kind,
                    DayLength = day.Length,
                    StepsPerHour = Info.Step.PerHour,
                };
            }
        }
    }

    /// <summary>
    /// The mean absolute error of repeating the value <paramref name="lag"/> steps earlier, over the steps before an
    /// origin.
    /// </summary>
    private double NaiveError(int known, int lag) =>
        Enumerable
            .Range(lag, Math.Max(0, Math.Min(known, _series.Count) - lag))
            .Select(t => Math.Abs(_series.Load[t] - _series.Load[t - lag]))
            .Where(double.IsFinite)
            .DefaultIfEmpty(double.NaN)
            .Average();
}
