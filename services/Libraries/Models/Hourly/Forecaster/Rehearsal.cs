using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Scoring;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>Walks through the end of a history under fits that have not seen it, and gathers their errors.</summary>
/// <param name="method">The method.</param>
/// <param name="model">Its fit on the whole history, which lends its normal weather.</param>
/// <param name="raw">The history, as a forecaster would have been given it.</param>
/// <param name="clean">The same after screening, to fit on and to score against.</param>
/// <param name="clock">The same as a window, for its local clock.</param>
internal sealed class Rehearsal(
    IHourlyMethod method,
    CalibratedModel model,
    HourlySeries raw,
    HourlySeries clean,
    HourlyWindow clock
)
{
    /// <summary>A method that is refitted often is judged on recent weeks.</summary>
    private const int RecentDays = 8 * DaysPerWeek;

    /// <summary>One that is not is judged on all seasons.</summary>
    private const int AllSeasonsDays = 52 * DaysPerWeek;

    public const int TwoWeeks = 2 * HoursPerWeek;
    private const int DayAndAHalf = 3 * HoursPerDay / 2;
    private const int ThreeHours = 3;

    private readonly SeriesSource _source = new(raw);
    private readonly List<PastError> _errors = [];
    private readonly List<Outcome> _dayAhead = [];
    private readonly double[] _dayAheadErrors = [.. Enumerable.Repeat(double.NaN, raw.Count)];
    private int _forecasts;
    private int _forecastsWithIssuedWeather;

    public void Run(FitContext context)
    {
        var isRefitted = method.RefitDays > 0;
        var heldOut = Math.Min((isRefitted ? RecentDays : AllSeasonsDays) * raw.Step.PerDay, raw.Count / 4);
        var refitSteps = isRefitted ? Math.Max(DaysPerWeek, method.RefitDays) * raw.Step.PerDay : int.MaxValue;
        var first = raw.Count - heldOut;
        HourlyForecaster? forecaster = null;
        for (var origin = first; origin < raw.Count; origin++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var time = raw.TimeAt(origin);
            if ((origin - first) % refitSteps == 0 && TryFit(origin, context) is { } fitted)
            {
                var refitted = model.Refitted(fitted, time, clean) with
                {
                    ForecastErrors = [.. forecaster?.WeatherErrors ?? []],
                };
                forecaster = HourlyForecaster.Start(refitted, raw.Info, _source, time);
                context.Progress((origin - first) / (double)heldOut);
            }

            if (forecaster is not null)
            {
                forecaster.Observe(_source, time);
                Score(forecaster, origin);
            }
        }
    }

    /// <summary>The errors' distribution, or null when they are too few.</summary>
    public Calibration? Calibrate() => Calibration.Of(_errors, _forecastsWithIssuedWeather / Math.Max(1.0, _forecasts));

    public Scores? DayAheadScores() => Scores.Of(_dayAhead, QuantileLevels.Default);

    public HourlySeries? DayAheadErrors()
    {
        var first = Array.FindIndex(_dayAheadErrors, double.IsFinite);
        return first < 0 ? null : new(raw.Info, raw.TimeAt(first), _dayAheadErrors[first..]);
    }

    /// <summary>How far to forecast from an origin, so that every lead is sampled without trying them all.</summary>
    private int SampledHorizon(int origin) =>
        clock.Hour(origin) switch
        {
            0 when clock.Day(origin) % 3 == 0 => TwoWeeks,
            0 => HoursPerWeek,
            // 25 and 5 share no factor with 24, so these origins visit every clock hour.
            _ when origin % 25 == 0 => DayAndAHalf,
            _ when origin % 5 == 0 => ThreeHours,
            _ => 0,
        };

    private void Score(HourlyForecaster forecaster, int origin)
    {
        var hours = Math.Min(raw.Count - origin, SampledHorizon(origin));
        if (hours == 0)
        {
            return;
        }

        using var prediction = forecaster.Rehearse(_source, hours);
        if (prediction is not { Level: > 0, IsFallback: false })
        {
            return;
        }

        _forecasts++;
        _forecastsWithIssuedWeather += prediction.SawIssuedWeather ? 1 : 0;
        var isMidnight = clock.Hour(origin) == 0;
        for (var hour = 0; hour < hours; hour++)
        {
            var actual = clean.Load[origin + hour];
            if (!double.IsFinite(actual) || raw.Info.IsAbnormal(raw.TimeAt(origin + hour)))
            {
                continue;
            }

            var error = (actual - prediction.Load(hour)) / prediction.ErrorUnit(hour);
            _errors.Add(new(Lead: hour + 1, clock.Hour(origin + hour), error));
            if (isMidnight && hour < HoursPerDay)
            {
                _dayAhead.Add(new(actual, prediction.Load(hour), Quantiles: default));
                _dayAheadErrors[origin + hour] = actual - prediction.Load(hour);
            }
        }
    }

    /// <summary>The whole history suited the method, but the part before an origin may be too short.</summary>
    private IHourlyModel? TryFit(int origin, FitContext context)
    {
        try
        {
            var quiet = context with { Progress = _ => { }, IsRehearsal = true };
            return HourlyTraining.FitOn(method, clean.Slice(0, origin), quiet).Model;
        }
        catch (ForecastingException)
        {
            return null;
        }
    }
}
