using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Models.Hourly;

/// <summary>All that a model may see: consecutive real hours with their local clock, load before the origin, and weather throughout.</summary>
/// <remarks>It is a scratch copy, which a model may write to but must not keep.</remarks>
public sealed class HourlyWindow
{
    private static readonly LocalDate s_epoch = new(1970, 1, 1);

    private double[] _values = [];
    private int[] _clock = [];

    public SeriesInfo Info { get; private set; } = null!;

    public WorkCalendar Calendar { get; private set; } = null!;

    /// <summary>The start of hour 0.</summary>
    public Instant Start { get; private set; }

    /// <summary>The index of the first hour to forecast.</summary>
    public int Origin { get; private set; }

    public int Count { get; private set; }

    public IReadOnlyList<string> InputNames { get; private set; } = [];

    /// <summary>NaN at gaps, and from the origin on until a model fills it in.</summary>
    public Span<double> Load => _values.AsSpan(0, Count);

    /// <summary>From the origin on, the relative size of the error to expect. It is 1 unless a model knows better.</summary>
    public Span<double> Spread => _values.AsSpan((InputNames.Count + 1) * Count, Count);

    /// <summary>Each hour's local clock time, as whole hours since 1970-01-01 00:00. It skips or repeats one when clocks change.</summary>
    public ReadOnlySpan<int> Clock => _clock.AsSpan(0, Count);

    /// <summary>A whole history, with its origin after the last hour, so that a fit can use the accessors that a forecast does.</summary>
    public static HourlyWindow Of(HourlySeries history)
    {
        var window = new HourlyWindow();
        window.Reset(
            history.Info,
            new(history.Info.Calendar),
            history.Start,
            history.Count,
            history.Count,
            [.. history.Inputs.Keys]
        );
        history.Load.CopyTo(window.Load);
        foreach (var (name, column) in history.Inputs)
        {
            column.CopyTo(window.Input(name));
        }

        return window;
    }

    /// <summary>An input's hours, or nothing when it is not kept. Weather is known from the origin on; price is NaN there.</summary>
    public Span<double> Input(string name)
    {
        for (var k = 0; k < InputNames.Count; k++)
        {
            if (InputNames[k] == name)
            {
                return _values.AsSpan((k + 1) * Count, Count);
            }
        }

        return [];
    }

    public Instant TimeAt(int index) => Start + Duration.FromHours(index);

    /// <summary>The local day, counted from 1970-01-01.</summary>
    public int Day(int index) => (_clock[index] - Hour(index)) / 24;

    /// <summary>The local clock hour, from 0 to 23.</summary>
    public int Hour(int index) => ((_clock[index] % 24) + 24) % 24;

    public LocalDate Date(int index) => s_epoch.PlusDays(Day(index));

    /// <summary>A column's value so many clock hours before an hour: interpolated if that hour was skipped, averaged if repeated, NaN if unknown.</summary>
    public double Lag(ReadOnlySpan<double> column, int index, int clockHours)
    {
        var (wanted, at) = (_clock[index] - clockHours, index - clockHours);
        if (at < 0)
        {
            return double.NaN;
        }

        while (at > 0 && _clock[at - 1] >= wanted)
        {
            at--;
        }

        while (at < index && _clock[at] < wanted)
        {
            at++;
        }

        // Where the hour wanted was the one just skipped, only the hour before it is known.
        return _clock[at] > wanted
                ? (
                    at == 0 ? double.NaN
                    : at == index ? column[at - 1]
                    : (column[at - 1] + column[at]) / 2
                )
            : at + 1 < index && _clock[at + 1] == wanted ? (column[at] + column[at + 1]) / 2
            : column[at];
    }

    /// <summary>Makes the window blank over a new stretch of time.</summary>
    internal void Reset(
        SeriesInfo info,
        WorkCalendar calendar,
        Instant start,
        int origin,
        int count,
        IReadOnlyList<string> inputs
    )
    {
        (Info, Calendar, Start, Origin, Count, InputNames) = (info, calendar, start, origin, count, inputs);
        var size = count * (2 + inputs.Count);
        _values = _values.Length >= size ? _values : new double[size];
        _clock = _clock.Length >= count ? _clock : new int[count];
        _values.AsSpan(0, size).Fill(double.NaN);
        Spread[origin..].Fill(1);
        var seconds = start.ToUnixTimeSeconds();
        for (var i = 0; i < count; )
        {
            var rule = info.Zone.GetZoneInterval(TimeAt(i));
            var until = rule.HasEnd ? (int)Math.Min(count, Math.Ceiling((rule.End - start).TotalHours)) : count;
            var first = (int)Math.Floor((seconds + rule.WallOffset.Seconds) / 3600.0);
            for (; i < until; i++)
            {
                _clock[i] = first + i;
            }
        }
    }
}
