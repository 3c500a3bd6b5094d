using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Google.Protobuf;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>What to forecast.</summary>
/// <param name="Origin">When the forecast is made: the end of the last hour observed, or later.</param>
/// <param name="Horizon">The hours wanted, counted from the origin.</param>
/// <param name="Levels">The quantiles wanted.</param>
public sealed record HourlyRequest(Instant Origin, Horizon Horizon, QuantileLevels Levels)
{
    public bool Explain { get; init; }

    /// <summary>The latest weather issue to use, where that is not the origin: a live forecast is issued some minutes after it.</summary>
    public Instant? WeatherAsOf { get; init; }
}

/// <summary>
/// One series under one model: takes readings in order and forecasts from the last of them. The backtest and Serving both
/// drive it. Its state is a function of the model and the readings alone, whatever forecasts were asked of it. Not thread-safe.
/// </summary>
public sealed partial class HourlyForecaster
{
    private const int StateLayout = 2;

    private readonly SeriesInfo _info;
    private readonly WorkCalendar _calendar;
    private readonly RecentHours _recent;
    private readonly double[] _state;

    /// <summary>The model's state as the week began, from which the week is replayed when it ends.</summary>
    private readonly double[] _weekState;

    private long _weekStart;
    private BandScales _weekScales = new(new double[BandScales.Length]);
    private BandScales _scales = new(new double[BandScales.Length]);

    private HourlyForecaster(
        CalibratedModel model,
        SeriesInfo info,
        RecentHours recent,
        double[] state,
        double[] weekState
    ) =>
        (Model, _info, _calendar, _recent, _state, _weekState) = (
            model,
            info,
            new(info.Calendar),
            recent,
            state,
            weekState
        );

    public CalibratedModel Model { get; }

    /// <summary>The end of the last hour observed.</summary>
    public Instant End => Instant.FromUnixTimeSeconds(_recent.End);

    /// <summary>Roughly the memory that it holds, without the model's.</summary>
    public int Bytes => _recent.Bytes + (2 * _state.Length * sizeof(double));

    /// <summary>The first hour that <see cref="Start"/> will ask its source for.</summary>
    public static Instant FirstHourNeeded(CalibratedModel model, Instant end) =>
        Instant.Min(model.TrainedUntil, end) - Duration.FromHours(model.WindowHours + 1);

    /// <summary>Builds the state from readings: those that the model was trained on only fill its window, and later ones teach it.</summary>
    /// <param name="model">The model.</param>
    /// <param name="info">The series.</param>
    /// <param name="source">Its readings.</param>
    /// <param name="end">The end of the last hour to observe.</param>
    public static HourlyForecaster Start(CalibratedModel model, SeriesInfo info, IHourlySource source, Instant end)
    {
        var untaught = end > model.TrainedUntil ? (long)(end - model.TrainedUntil).TotalHours : 0;
        var recent = new RecentHours(model, info, source, end.ToUnixTimeSeconds() - (untaught * 3600));
        var forecaster = new HourlyForecaster(
            model,
            info,
            recent,
            [.. model.Model.InitialState],
            [.. model.Model.InitialState]
        );
        forecaster.Observe(source, end);
        return forecaster;
    }

    /// <summary>Reads what <see cref="SaveState"/> wrote under the same model, or returns null if it must be rebuilt instead.</summary>
    public static HourlyForecaster? Restore(CalibratedModel model, SeriesInfo info, ReadOnlySpan<byte> state)
    {
        var saved = SavedHourlyState.Parser.ParseFrom(state);
        var length = model.Model.InitialState.Length;
        return
            saved.Layout == StateLayout
            && saved.ModelState.Count == length
            && saved.WeekState.Count == length
            && saved.LogScales.Count == BandScales.Length
            && saved.WeekLogScales.Count == BandScales.Length
            && RecentHours.Restore(model, info, saved) is { } recent
            ? new(model, info, recent, [.. saved.ModelState], [.. saved.WeekState])
            {
                _scales = new([.. saved.LogScales]),
                _weekScales = new([.. saved.WeekLogScales]),
                _weekStart = saved.WeekStart,
            }
            : null;
    }

    public byte[] SaveState()
    {
        var saved = new SavedHourlyState
        {
            Layout = StateLayout,
            ModelState = { _state },
            WeekState = { _weekState },
            WeekStart = _weekStart,
            LogScales = { _scales.Logs },
            WeekLogScales = { _weekScales.Logs },
        };
        _recent.Save(saved);
        return saved.ToByteArray();
    }

    /// <summary>Goes on from the same hour under a refitted model, keeping what has been learnt about the bands.</summary>
    public HourlyForecaster Under(CalibratedModel refitted, IHourlySource source)
    {
        var next = Start(refitted, _info, source, End);
        next._scales = new([.. _scales.Logs]);
        return next;
    }

    /// <summary>Takes in each hour after <see cref="End"/> that ends by <paramref name="end"/>, gaps included.</summary>
    public void Observe(IHourlySource source, Instant end)
    {
        for (var last = end.ToUnixTimeSeconds(); _recent.End + 3600 <= last; )
        {
            _recent.Add(source);
            if (End <= Model.TrainedUntil)
            {
                continue;
            }

            var (day, hour) = Math.DivRem(
                (int)Math.Floor((_recent.End + _info.Zone.GetUtcOffset(End).Seconds) / 3600.0),
                24
            );
            if (hour == 0)
            {
                Recalibrate(source, day);
            }

            if (_state.Length > 0)
            {
                Model.Model.Observe(_state, Window(back: 0, hours: 0));
            }

            if (hour == 0 && day % WeekCycleDays == 0)
            {
                _state.CopyTo(_weekState, 0);
                (_weekStart, _weekScales) = (_recent.End, new([.. _scales.Logs]));
            }
        }
    }
}
