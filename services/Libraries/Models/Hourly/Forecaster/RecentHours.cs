using System.Runtime.InteropServices;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using Google.Protobuf;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>The newest readings, screened on what was known as each arrived. Hours before the first are gaps.</summary>
internal sealed class RecentHours
{
    /// <summary>The newest hours, whose verdicts each new reading may still change.</summary>
    public const int ReviewedHours = 48;

    /// <summary>The furthest back that a forecast is made again: eight days with a change of clock.</summary>
    public const int ReplayedHours = 194;

    private const int Raw = 0;
    private const int Screened = 1;
    private const int FirstInput = 2;

    private readonly CalibratedModel _model;
    private readonly SeriesInfo _info;
    private readonly int _length;
    private readonly double[] _columns;
    private readonly Verdict[] _verdicts = new Verdict[ReviewedHours];

    /// <summary>Takes in the hours up to <paramref name="end"/> at once, screening them together.</summary>
    public RecentHours(CalibratedModel model, SeriesInfo info, IHourlySource? source, long end)
    {
        (_model, _info, _length, End) = (model, info, model.WindowHours, end);
        _columns = new double[_length * (FirstInput + model.Inputs.Count)];
        if (source is not null)
        {
            for (var t = 0; t < _length; t++)
            {
                Read(source, t);
            }

            var verdicts = new Verdict[_length];
            Screen(verdicts);
            verdicts.AsSpan(^ReviewedHours).CopyTo(_verdicts);
        }
    }

    /// <summary>The end of the newest hour, in Unix seconds.</summary>
    public long End { get; private set; }

    public int Bytes => _columns.Length * sizeof(double);

    /// <summary>The screened load, oldest first.</summary>
    public ReadOnlySpan<double> Load => Column(Screened);

    public void Add(IHourlySource source)
    {
        // One move shifts every column, and each column's stale last place is then overwritten.
        _columns.AsSpan(1).CopyTo(_columns);
        End += 3600;
        Read(source, _length - 1);
        Screen(_verdicts);
    }

    /// <summary>Fills a window's hours before its origin, which lies <paramref name="back"/> hours before the end, and the weather measured since.</summary>
    public void CopyTo(HourlyWindow window, int back)
    {
        var from = _length - back - window.Origin;
        Column(Screened).Slice(from, window.Origin).CopyTo(window.Load);
        for (var k = 0; k < _model.Inputs.Count; k++)
        {
            var known =
                _model.Inputs[k] == InputNames.Price ? window.Origin : Math.Min(window.Count, window.Origin + back);
            Column(FirstInput + k).Slice(from, known).CopyTo(window.Input(_model.Inputs[k]));
        }
    }

    /// <summary>The findings on the newest hours: what screening doubted or removed, and what never came.</summary>
    public void Describe(List<Finding> findings)
    {
        var raw = Column(Raw)[^ReviewedHours..];
        for (int from = 0, to; from < ReviewedHours; from = to)
        {
            for (
                to = from + 1;
                to < ReviewedHours
                    && _verdicts[to] == _verdicts[from]
                    && double.IsNaN(raw[to]) == double.IsNaN(raw[from]);

            )
            {
                to++;
            }

            var start = Instant.FromUnixTimeSeconds(End - ((ReviewedHours - from) * 3600L));
            if (double.IsNaN(raw[from]))
            {
                var message =
                    $"There is no load for {to - from} h from {Wording.Time(start, _info.Zone)}, so the forecast leans on other hours.";
                findings.Add(
                    Finding.Warning(Codes.RecentGap, message) with
                    {
                        Start = start,
                        End = start + Duration.FromHours(to - from),
                    }
                );
            }
            else if (_verdicts[from] != Verdict.Good)
            {
                findings.Add(Screener.Describe(_verdicts[from], start, to - from, raw[from], _info.Zone));
            }
        }
    }

    public void Save(SavedHourlyState state) =>
        (state.End, state.Hours, state.Verdicts) = (
            End,
            ByteString.CopyFrom(MemoryMarshal.AsBytes(_columns.AsSpan())),
            ByteString.CopyFrom(MemoryMarshal.AsBytes(_verdicts.AsSpan()))
        );

    /// <summary>Reads what <see cref="Save"/> wrote, or returns null if it was for a window of another shape.</summary>
    public static RecentHours? Restore(CalibratedModel model, SeriesInfo info, SavedHourlyState state)
    {
        var hours = new RecentHours(model, info, null, state.End);
        if (state.Hours.Length != hours.Bytes || state.Verdicts.Length != ReviewedHours)
        {
            return null;
        }

        state.Hours.Span.CopyTo(MemoryMarshal.AsBytes(hours._columns.AsSpan()));
        state.Verdicts.Span.CopyTo(MemoryMarshal.AsBytes(hours._verdicts.AsSpan()));
        return hours;
    }

    private Span<double> Column(int column) => _columns.AsSpan(column * _length, _length);

    private long StartOf(int index) => End - ((_length - index) * 3600L);

    private void Read(IHourlySource source, int index)
    {
        Column(Screened)[index] = Column(Raw)[index] = source.Load(StartOf(index));
        for (var k = 0; k < _model.Inputs.Count; k++)
        {
            var value = source.Input(_model.Inputs[k], StartOf(index));
            Column(FirstInput + k)[index] =
                !_model.Screens || WeatherRules.IsPossible(_model.Inputs[k], value) ? value : double.NaN;
        }
    }

    private void Screen(Span<Verdict> verdicts)
    {
        if (!_model.Screens)
        {
            return;
        }

        var raw = Column(Raw);
        LoadRules.Judge(raw[^Math.Max(verdicts.Length, LoadRules.ContextHours + ReviewedHours)..], verdicts);
        for (int i = 0, t = _length - verdicts.Length; t < _length; i++, t++)
        {
            verdicts[i] = verdicts[i] != Verdict.Good && IsAbnormal(t) ? Verdict.Good : verdicts[i];
            Column(Screened)[t] = verdicts[i].IsBad() ? double.NaN : raw[t];
        }
    }

    private bool IsAbnormal(int index) =>
        _info.Abnormal.Any(period => period.Contains(Instant.FromUnixTimeSeconds(StartOf(index))));
}
