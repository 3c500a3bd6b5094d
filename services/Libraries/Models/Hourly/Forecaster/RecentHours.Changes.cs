using System.Numerics.Tensors;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using NodaTime;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Forecaster;

// What outlasts the hours under review: a dead meter, a new unit and a new level.
internal sealed partial class RecentHours
{
    /// <summary>Level shifts take days to confirm, so they are looked for only every so many hours.</summary>
    private const int HoursBetweenShiftSearches = 6;

    /// <summary>A new unit is told from no fewer readings than this.</summary>
    private const int FewestInNewUnit = 12;

    /// <summary>A new unit within this many decades of a power of ten is that power, and the rest is weather.</summary>
    private const double UnitTolerance = 0.2;

    /// <summary>With no usable reading for this long, a forecast is a fallback.</summary>
    private static readonly Duration s_stale = Duration.FromDays(1);

    /// <summary>
    /// A meter that is dead for this long stays dead until it moves, although screening's four weeks would come to take
    /// it for ordinary.
    /// </summary>
    private static readonly Duration s_dead = Duration.FromDays(7);

    /// <summary>After this long too little load is left in the window, and the last ordinary week stands in.</summary>
    private static readonly Duration s_longOutage = Duration.FromDays(14);

    /// <summary>How far back the start of an outage is looked for.</summary>
    private static readonly Duration s_longestOutage = Duration.FromDays(400);

    /// <summary>How long forecasts go on telling of a shift. A new unit takes two of these weeks to count.</summary>
    private static readonly Duration s_shiftIsNews = Duration.FromDays(21);

    private OrdinaryWeek _ordinary;
    private LevelShift? _latestShift;

    /// <summary>Readings that start before this came from a dead meter.</summary>
    private Instant _deadUntil = Instant.MinValue;

    /// <summary>
    /// The series' level over the one that the model was trained at. It is 1 until a shift or a new unit.
    /// </summary>
    public double Scale { get; private set; } = 1;

    /// <summary>The end of the last reading that screening kept.</summary>
    public Instant UsableEnd { get; private set; }

    public bool IsStale => End - UsableEnd > s_stale;

    /// <summary>
    /// The latest end from which reading forward sees a series alive and ordinary, before any outage or abnormal period
    /// that would fill most of the window.
    /// </summary>
    private static Instant BeforeOutages(CalibratedModel model, SeriesInfo info, IHourlySource source, Instant end)
    {
        var before = model.Screens ? BeforeDeadMeter(info.Step, source, end) : end;
        foreach (var period in info.Abnormal.OrderByDescending(period => period.Start))
        {
            var windowStart = info.Step.After(before, -model.WindowHours);
            if (period.End > windowStart && period.Start < info.Step.After(windowStart, info.Step.PerWeek))
            {
                before = info.Step.After(end, info.Step.Between(end, Instant.Max(period.Start, end - s_longestOutage)));
            }
        }

        return before;
    }

    private static Instant BeforeDeadMeter(Step step, IHourlySource source, Instant end)
    {
        var lastWeek = WeekBefore(end);
        var weekEnd = end;
        var week = lastWeek;

        // How large the load was when alive is not yet known, so here noise of any size may be a dead meter's.
        while (end - weekEnd < s_longestOutage && DeadMeterRule.IsDead(week, double.PositiveInfinity))
        {
            weekEnd = step.After(weekEnd, -step.PerWeek);
            week = WeekBefore(weekEnd);
        }

        // That week holds the moment of death, so the one before it is whole.
        var aliveEnd = step.After(weekEnd, -step.PerWeek);
        var hasDied =
            weekEnd < end && DeadMeterRule.IsDead(lastWeek, OrdinaryWeek.SizeOf([.. WeekBefore(aliveEnd), .. week]));
        return hasDied && WeekBefore(aliveEnd).Any(double.IsFinite) ? aliveEnd : end;

        double[] WeekBefore(Instant time) =>
            [.. Enumerable.Range(-step.PerWeek, step.PerWeek).Select(t => source.Load(step.After(time, t)))];
    }

    /// <summary>Notes whether a meter that has long given nothing usable is dead, or has just come back.</summary>
    private void FollowDeadMeter()
    {
        var raw = Column(RawColumn);
        var ordinarySize = _ordinary.Size;
        if (DeadMeterRule.IsDead(raw[^ReviewedHours..], ordinarySize))
        {
            _deadUntil = End;
            return;
        }

        // Weeks of noise would pass for the series' unit, and real load for a jump from it.
        for (var t = Math.Max(0, IndexOf(UsableEnd)); _deadUntil > UsableEnd && t < IndexOf(_deadUntil); t++)
        {
            raw[t] = Math.Abs(raw[t]) < DeadMeterRule.TinyShare * ordinarySize ? 0 : raw[t];
        }
    }

    /// <summary>Follows whatever the newest hour has confirmed.</summary>
    /// <param name="usableBefore">The end of the usable load before that hour was screened.</param>
    private void FollowChanges(Instant usableBefore)
    {
        if (NewUnit(usableBefore) is { } unit)
        {
            Rescale(unit);
            ScreenAll();
        }
        else if (Step.Hour.Between(UnixEpoch, End) % HoursBetweenShiftSearches == 0)
        {
            FollowLevelShifts();
        }
    }

    private void FollowLevelShifts()
    {
        foreach (var shift in LevelShifts.Find(Load, StartOf(0), _info, Calendar))
        {
            // What is left of a shift that has been followed is weather.
            if (!(shift.Start <= _latestShift?.Start))
            {
                Rescale(shift);
                RememberOrdinaryHours();
            }
        }
    }

    /// <summary>
    /// The change of unit, if screening has just accepted readings of the size that it had been removing.
    /// </summary>
    private LevelShift? NewUnit(Instant usableBefore)
    {
        if (_info.Step.Between(usableBefore, UsableEnd) < FewestInNewUnit || _deadUntil > usableBefore)
        {
            return null;
        }

        var since = Column(RawColumn)[Math.Max(0, IndexOf(usableBefore))..];
        var size = OrdinaryWeek.SizeOf(since);
        var ratio = size / _ordinary.Size;
        var newestKept = OrdinaryWeek.SizeOf(Load[^ReviewedHours..]);
        var isSettled =
            since.Length - since.Count(double.NaN) >= FewestInNewUnit && !UnitJumpRule.IsAnotherUnit(newestKept / size);
        if (!isSettled || !UnitJumpRule.IsAnotherUnit(ratio))
        {
            return null;
        }

        var decades = Math.Round(Math.Log10(ratio));
        return new(usableBefore, Math.Abs(Math.Log10(ratio) - decades) < UnitTolerance ? Math.Pow(10, decades) : ratio);
    }

    /// <summary>Puts all that remembers the old level on the new one.</summary>
    private void Rescale(LevelShift shift)
    {
        var before = Math.Max(0, IndexOf(shift.Start));
        Multiply(Column(RawColumn)[..before]);
        Multiply(Column(ScreenedColumn)[..before]);
        Multiply(_ordinary.Load);
        Scale *= shift.Ratio;
        _latestShift = shift;

        void Multiply(Span<double> load) => TensorPrimitives.Multiply(load, shift.Ratio, load);
    }

    /// <summary>Takes every hour that is past review into the ordinary week.</summary>
    private void RememberOrdinaryHours()
    {
        for (var t = 0; t < _length - ReviewedHours; t++)
        {
            _ordinary.Remember(StartOf(t), Load[t]);
        }
    }

    /// <summary>Replaces the hours of a window that say nothing of the days to come.</summary>
    private void StandIn(HourlyWindow window)
    {
        var past = window.Load[..window.Origin];
        foreach (var period in _info.Abnormal)
        {
            _ordinary.ReplaceIfOver(period, past, window.Start);
        }

        if (End - UsableEnd > s_longOutage)
        {
            _ordinary.FillGaps(past, window.Start);
        }
    }

    private void DescribeChanges(List<Finding> findings)
    {
        if (_latestShift is { } shift && End - shift.Start < s_shiftIsNews)
        {
            findings.Add(shift.Describe(_info));
        }

        if (IsStale)
        {
            var message =
                $"The last usable reading ends at {Wording.Time(UsableEnd, _info.Zone)}, "
                + "so this forecast knows nothing since, "
                + "and its bands assume errors of 10% of the load. Check the meter. "
                + "If the readings are real, add them to `abnormal_periods`.";
            findings.Add(Finding.Warning(Codes.StaleData, message) with { Start = UsableEnd, End = End });
        }
    }

    private void SaveChanges(SavedHourlyState state)
    {
        state.Scale = Scale;
        state.UsableEnd = UsableEnd.ToUnixTimeSeconds();
        state.DeadUntil = _deadUntil.ToUnixTimeSeconds();
        state.OrdinaryWeek.AddRange(_ordinary.Load);
        state.ShiftStart = _latestShift?.Start.ToUnixTimeSeconds() ?? 0;
        state.ShiftRatio = _latestShift?.Ratio ?? 0;
    }

    private void RestoreChanges(SavedHourlyState state)
    {
        Scale = state.Scale;
        UsableEnd = Instant.FromUnixTimeSeconds(state.UsableEnd);
        _deadUntil = Instant.FromUnixTimeSeconds(state.DeadUntil);
        _ordinary = new(_info, [.. state.OrdinaryWeek]);
        _latestShift =
            state.ShiftRatio > 0 ? new(Instant.FromUnixTimeSeconds(state.ShiftStart), state.ShiftRatio) : null;
    }
}
