using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using NodaTime;

namespace Forecasting.Models.Hourly.Steps;

/// <summary>
/// One series under one model, at the series' own step. An <see cref="HourlyForecaster"/> takes in the whole hours, and
/// its forecast is spread over the steps. For an hourly series this adds nothing. It is not thread-safe.
/// </summary>
public sealed class StepForecaster
{
    private readonly HourlyForecaster _hourly;
    private readonly SeriesInfo _info;

    /// <summary>Null for an hourly series.</summary>
    private readonly RecentSteps? _recent;

    /// <summary>What the recent steps show, until the next hour is in.</summary>
    private HourShape? _shape;

    private StepForecaster(HourlyForecaster hourly, SeriesInfo info, IHourlySource source)
    {
        _hourly = hourly;
        _info = info;
        _recent = info.Step == Step.Hour ? null : new(info, source, hourly.End);
        End = hourly.End;
    }

    public CalibratedModel Model => _hourly.Model;

    /// <summary>The end of the last step observed.</summary>
    public Instant End { get; private set; }

    /// <summary>The end of the last whole hour observed. The source must still have the steps after it.</summary>
    public Instant HoursEnd => _hourly.End;

    /// <summary>The end of the last reading that screening kept.</summary>
    public Instant UsableEnd => IsLastHourUsable ? End : _hourly.UsableEnd;

    /// <summary>Roughly the memory that it holds, without the model's.</summary>
    public int Bytes => _hourly.Bytes + (_recent?.Bytes ?? 0);

    private bool IsLastHourUsable => _hourly.UsableEnd == _hourly.End;

    /// <inheritdoc cref="HourlyForecaster.Start"/>
    public static StepForecaster Start(CalibratedModel model, SeriesInfo info, IHourlySource source, Instant end)
    {
        var hoursEnd = info.Step == Step.Hour ? end : info.HourOf(end);
        var hourly = HourlyForecaster.Start(model, ByHour(info), HourSource.Of(source, info.Step), hoursEnd);
        return new(hourly, info, source)
        {
            End = Instant.Max(hourly.End, info.Step.After(hoursEnd, info.Step.Between(hoursEnd, end))),
        };
    }

    /// <summary>
    /// Reads the hourly part of what <see cref="SaveState"/> wrote, or returns null if it must be rebuilt.
    /// </summary>
    public static HourlyForecaster? RestoreHours(CalibratedModel model, SeriesInfo info, ReadOnlySpan<byte> state) =>
        HourlyForecaster.Restore(model, ByHour(info), state);

    /// <summary>Goes on from restored hours. The recent steps are not saved, and are read from the source.</summary>
    public static StepForecaster Resume(HourlyForecaster restored, SeriesInfo info, IHourlySource source) =>
        new(restored, info, source);

    /// <summary>The state at <see cref="HoursEnd"/>.</summary>
    public byte[] SaveState() => _hourly.SaveState();

    /// <inheritdoc cref="HourlyForecaster.Under"/>
    public StepForecaster Under(CalibratedModel refitted, IHourlySource source) =>
        new(_hourly.Under(refitted, HourSource.Of(source, _info.Step)), _info, source) { End = End };

    /// <summary>
    /// Takes in each step after <see cref="End"/> that ends by <paramref name="end"/>, gaps included.
    /// </summary>
    public void Observe(IHourlySource source, Instant end)
    {
        var before = HoursEnd;
        _hourly.Observe(HourSource.Of(source, _info.Step), end);
        End = _info.Step.After(End, Math.Max(0, _info.Step.Between(End, end)));
        if (HoursEnd > before)
        {
            _recent?.Advance(source, HoursEnd);
            _shape = null;
        }
    }

    /// <inheritdoc cref="HourlyForecaster.Forecast"/>
    public HourlyForecast Forecast(IHourlySource source, HourlyRequest request)
    {
        if (_recent is null)
        {
            return _hourly.Forecast(source, request);
        }

        // These count steps from the end of the last whole hour.
        var step = _info.Step;
        var wanted = request.Horizon.From(request.Origin, _info.Zone);
        var known = step.Between(HoursEnd, End);
        var first = Math.Max(known, step.Between(HoursEnd, wanted.Start));
        var end = Math.Max(first + 1, step.Between(HoursEnd, wanted.End));

        var skippedHours = first / step.PerHour;
        var hours = _hourly.Forecast(
            new HourSource(source, step),
            request with
            {
                Origin = Step.Hour.After(HoursEnd, skippedHours),
                Horizon = Horizon.Hours(((end - 1) / step.PerHour) + 1 - skippedHours),
                WeatherAsOf = request.WeatherAsOf ?? request.Origin,
            }
        );

        var followsReadings = skippedHours == 0 && IsLastHourUsable;
        _shape ??= new(_recent);
        var draft = new StepDraft(hours, _info, _recent, _shape, followsReadings ? _recent.Means[^1] : double.NaN);
        var canBeNegative =
            Model.Range?.LeastLoad < 0
            || _recent.HasNegative
            || hours.Load.Concat(hours.Quantiles).Any(load => load < 0);
        if (!canBeNegative)
        {
            draft.KeepPositive();
        }

        if (followsReadings && known > 0 && source.Load(step.After(End, -1)) is not double.NaN and var newest)
        {
            draft.Follow(known - 1, newest);
        }

        return draft.Finish(first % step.PerHour, end - first, request.Levels, canBeNegative);
    }

    private static SeriesInfo ByHour(SeriesInfo info) => info with { Step = Step.Hour };
}
