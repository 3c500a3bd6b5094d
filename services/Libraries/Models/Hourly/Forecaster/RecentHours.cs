using System.Runtime.InteropServices;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using Google.Protobuf;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>The newest readings, screened on what was known as each arrived. Hours before the first are gaps.</summary>
internal sealed partial class RecentHours
{
    /// <summary>The newest hours, whose verdicts each new reading may still change.</summary>
    public const int ReviewedHours = 2 * NodaConstants.HoursPerDay;

    /// <summary>The furthest back that a forecast is made again: eight days, and room for a change of clock.</summary>
    public const int ReplayedHours = (8 * NodaConstants.HoursPerDay) + 2;

    private const int RawColumn = 0;
    private const int ScreenedColumn = 1;
    private const int FirstInputColumn = 2;

    private readonly CalibratedModel _model;
    private readonly SeriesInfo _info;
    private readonly int _length;
    private readonly double[] _columns;
    private readonly Verdict[] _verdicts = new Verdict[ReviewedHours];

    private RecentHours(CalibratedModel model, SeriesInfo info, Instant end)
    {
        _model = model;
        _info = info;
        _length = model.WindowHours;
        _columns = new double[_length * (FirstInputColumn + model.Inputs.Count)];
        End = end;
        UsableEnd = StartOf(0);
        Calendar = new(info.Calendar);
        _ordinary = new(info);
    }

    public WorkCalendar Calendar { get; }

    /// <summary>The end of the newest hour.</summary>
    public Instant End { get; private set; }

    public int Bytes => _columns.Length * sizeof(double);

    /// <summary>The screened load, oldest first.</summary>
    public ReadOnlySpan<double> Load => Column(ScreenedColumn);

    /// <summary>Takes in the hours up to <paramref name="end"/> at once, screening them together.</summary>
    public static RecentHours Read(CalibratedModel model, SeriesInfo info, IHourlySource source, Instant end)
    {
        var hours = new RecentHours(model, info, BeforeOutages(model, info, source, end));
        for (var t = 0; t < hours._length; t++)
        {
            hours.ReadHour(source, t);
        }

        hours.ScreenAll();
        if (model.Screens)
        {
            hours.FollowLevelShifts();
        }

        while (hours.End < end)
        {
            hours.Add(source);
        }

        // The model was trained on these hours, at their newest level.
        hours.Scale = 1;
        return hours;
    }

    /// <summary>Reads what <see cref="Save"/> wrote, or returns null if it was for a window of another shape.</summary>
    public static RecentHours? Restore(CalibratedModel model, SeriesInfo info, SavedHourlyState state)
    {
        var hours = new RecentHours(model, info, Instant.FromUnixTimeSeconds(state.End));
        if (state.Hours.Length != hours.Bytes || state.Verdicts.Length != ReviewedHours)
        {
            return null;
        }

        state.Hours.Span.CopyTo(MemoryMarshal.AsBytes(hours._columns.AsSpan()));
        state.Verdicts.Span.CopyTo(MemoryMarshal.AsBytes(hours._verdicts.AsSpan()));
        hours.RestoreChanges(state);
        return hours;
    }

    public void Save(SavedHourlyState state)
    {
        state.End = End.ToUnixTimeSeconds();
        state.Hours = ByteString.CopyFrom(MemoryMarshal.AsBytes(_columns.AsSpan()));
        state.Verdicts = ByteString.CopyFrom(MemoryMarshal.AsBytes(_verdicts.AsSpan()));
        SaveChanges(state);
    }

    /// <summary>Takes in the next hour, and forgets the oldest.</summary>
    public void Add(IHourlySource source)
    {
        // One move shifts every column, and each column's stale last place is then overwritten.
        _columns.AsSpan(1).CopyTo(_columns);
        End = _info.Step.After(End);
        ReadHour(source, _length - 1);

        var pastReview = _length - ReviewedHours - 1;
        _ordinary.Remember(StartOf(pastReview), Load[pastReview]);
        var usableBefore = UsableEnd;
        if (_model.Screens && End - UsableEnd > s_dead)
        {
            FollowDeadMeter();
        }

        Screen(_verdicts);
        FindUsableEnd();
        if (_model.Screens)
        {
            FollowChanges(usableBefore);
        }
    }

    /// <summary>
    /// Fills a window's hours before its origin, which lies <paramref name="back"/> hours before the end, and the
    /// weather measured since.
    /// </summary>
    public void CopyTo(HourlyWindow window, int back)
    {
        var from = _length - back - window.Origin;
        Column(ScreenedColumn).Slice(from, window.Origin).CopyTo(window.Load);
        StandIn(window);
        for (var k = 0; k < _model.Inputs.Count; k++)
        {
            var name = _model.Inputs[k];
            var known = name == InputNames.Price ? window.Origin : Math.Min(window.Count, window.Origin + back);
            Column(FirstInputColumn + k).Slice(from, known).CopyTo(window.Input(name));
        }
    }

    /// <summary>The findings on the newest hours: what screening doubted or removed, and what never came.</summary>
    public void Describe(List<Finding> findings)
    {
        var raw = Column(RawColumn)[^ReviewedHours..];
        var from = 0;
        while (from < ReviewedHours)
        {
            var count = LengthOfRun(raw, from);
            var start = _info.Step.After(End, from - ReviewedHours);
            if (double.IsNaN(raw[from]))
            {
                findings.Add(RecentGap(start, count));
            }
            else if (_verdicts[from] != Verdict.Good)
            {
                findings.Add(Screener.Describe(_verdicts[from], start, count, raw[from], _info.Zone));
            }

            from += count;
        }

        DescribeChanges(findings);
    }

    /// <summary>How many hours in a row share a verdict, and are all known or all missing.</summary>
    private int LengthOfRun(ReadOnlySpan<double> raw, int from)
    {
        var to = from + 1;
        while (to < raw.Length && _verdicts[to] == _verdicts[from] && double.IsNaN(raw[to]) == double.IsNaN(raw[from]))
        {
            to++;
        }

        return to - from;
    }

    private Finding RecentGap(Instant start, int hours)
    {
        var message =
            $"There is no load for {hours} h from {Wording.Time(start, _info.Zone)}, "
            + "so the forecast leans on other hours.";
        return Finding.Warning(Codes.RecentGap, message) with { Start = start, End = _info.Step.After(start, hours) };
    }

    private Span<double> Column(int column) => _columns.AsSpan(column * _length, _length);

    private Instant StartOf(int index) => _info.Step.After(End, index - _length);

    private int IndexOf(Instant start) => _length - _info.Step.Between(start, End);

    private void FindUsableEnd()
    {
        var last = Load.LastIndexOfAnyExcept(double.NaN);
        if (last >= 0)
        {
            UsableEnd = StartOf(last + 1);
        }
    }

    /// <summary>Judges every hour afresh, knowing all the others.</summary>
    private void ScreenAll()
    {
        var verdicts = new Verdict[_length];
        Screen(verdicts);
        verdicts.AsSpan(^ReviewedHours).CopyTo(_verdicts);
        FindUsableEnd();
        RememberOrdinaryHours();
    }

    private void ReadHour(IHourlySource source, int index)
    {
        var start = StartOf(index);
        var load = source.Load(start);
        Column(RawColumn)[index] = load;
        Column(ScreenedColumn)[index] = load;
        for (var k = 0; k < _model.Inputs.Count; k++)
        {
            var value = new BlendedWeather(_model.Stations, source).Given(_model.Inputs[k], start);
            var isKept = !_model.Screens || _model.NormalOf(_model.Inputs[k])?.IsPossible(value) != false;
            Column(FirstInputColumn + k)[index] = isKept ? value : double.NaN;
        }
    }

    /// <summary>Judges the newest hours, one for each of <paramref name="verdicts"/>, and removes the bad.</summary>
    private void Screen(Span<Verdict> verdicts)
    {
        if (!_model.Screens)
        {
            return;
        }

        var raw = Column(RawColumn);
        var compared = Math.Max(verdicts.Length, LoadRules.ContextHours + ReviewedHours);
        LoadRules.Judge(raw[^compared..], verdicts);
        var deadHours = _deadUntil > StartOf(_length - verdicts.Length) ? IndexOf(_deadUntil) : 0;
        var nearZero = deadHours > 0 ? DeadMeterRule.TinyShare * _ordinary.Size : 0;
        for (var i = 0; i < verdicts.Length; i++)
        {
            var t = _length - verdicts.Length + i;
            if (t < deadHours && !double.IsNaN(raw[t]))
            {
                verdicts[i] = Math.Abs(raw[t]) < nearZero ? Verdict.Dropout : Verdict.Frozen;
            }

            if (verdicts[i] != Verdict.Good && _info.IsAbnormal(StartOf(t)))
            {
                verdicts[i] = Verdict.Good;
            }

            Column(ScreenedColumn)[t] = verdicts[i].IsBad() ? double.NaN : raw[t];
        }
    }
}
