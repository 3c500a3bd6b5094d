using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>What kind of day one is.</summary>
internal readonly record struct DayKind(LocalDate Date, bool IsWeekend, string? Holiday)
{
    public bool IsHoliday => Holiday is not null;

    public bool IsOff => IsWeekend || IsHoliday;
}

/// <summary>Four weeks before a day, that day and any after it, by clock hour. Load is in units of its mean size, and inputs are standardised.</summary>
internal sealed class DayTable
{
    /// <summary>The days before the first to forecast, which is therefore also its row.</summary>
    public const int Past = 28;

    private const int CalendarLead = 2;
    private const int LongestOutageDays = 7;

    /// <summary>How much of a departure from the expected carries into the next hour of a gap.</summary>
    private const float Persistence = 0.97f;

    private static readonly LocalDate s_epoch = new(1970, 1, 1);

    [ThreadStatic]
    private static DayTable? s_shared;

    private Profile[] _columns = [];
    private DayKind[] _kinds = [];
    private int _days;

    public SavedAutoLayout Layout { get; private set; } = null!;

    public SeriesInfo Info { get; private set; } = null!;

    /// <summary>The day of row 0, counted from 1970-01-01.</summary>
    public int FirstDay { get; private set; }

    /// <summary>The load as it was read: NaN at gaps, in short outages that are over, and from the origin on.</summary>
    public Span<Profile> Measured => Column(0);

    /// <summary>The load with its gaps filled, and with forecasts as they are made.</summary>
    public Span<Profile> Load => Column(1);

    public ReadOnlySpan<DayKind> Kinds => _kinds;

    /// <summary>Whether the first day to forecast has temperatures of its own for most hours.</summary>
    public bool HasWeather { get; private set; }

    /// <summary>This thread's table, read afresh. Its load is not yet filled.</summary>
    /// <param name="layout">The scales.</param>
    /// <param name="window">The hours.</param>
    /// <param name="day">The first day to forecast.</param>
    /// <param name="days">The days to forecast.</param>
    public static DayTable Read(SavedAutoLayout layout, HourlyWindow window, int day, int days)
    {
        var table = s_shared ??= new();
        table.Reset(layout, window, day - Past, Past + days);
        return table;
    }

    public Span<Profile> Input(int input) => Column(2 + input);

    /// <summary>Whether the caller has declared any of a day abnormal.</summary>
    public bool IsAbnormal(int row)
    {
        for (var k = 0; k < Info.Abnormal.Count; k++)
        {
            if (
                Info.Abnormal[k].Start < Info.Zone.StartOf(_kinds[row + 1].Date)
                && Info.Abnormal[k].End > Info.Zone.StartOf(_kinds[row].Date)
            )
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The first day's modelled load, with a stand-in at its gaps, and a weight of 1 for each hour that is fit to learn from.</summary>
    public (Profile Load, Profile Weights) Lesson(LoadScale scale, in Profile standIn)
    {
        var (load, weights) = (scale.Forward(Measured[Past]), (Profile)(HasWeather && !IsAbnormal(Past) ? 1 : 0));
        for (var hour = 0; hour < Profile.Hours; hour++)
        {
            if (float.IsNaN(Measured[Past][hour]))
            {
                Profile.Flat(ref load)[hour] = standIn[hour];
                Profile.Flat(ref weights)[hour] = 0;
            }
        }

        return (load, weights);
    }

    /// <summary>Fills the past's gaps from the model's own forecasts where it has them, or else from like days. False if there is no load at all.</summary>
    public bool FillLoad(ReadOnlySpan<Profile> expected)
    {
        Measured.CopyTo(Load);
        return Fill(Load[..Past], expected, [7, 14, 21, -7, -14, -21, 1, -1]);
    }

    /// <summary>Each gap takes what was expected there, moved by the departure from it that was last seen.</summary>
    private static bool Fill(Span<Profile> days, ReadOnlySpan<Profile> expected, ReadOnlySpan<int> lags)
    {
        var values = Profile.Flat(days);
        var first = 0;
        while (first < values.Length && float.IsNaN(values[first]))
        {
            first++;
        }

        for (var day = 0; day < days.Length && first < values.Length; day++)
        {
            if (!float.IsNaN(days[day].Mean))
            {
                continue;
            }

            for (var t = day * Profile.Hours; t < (day + 1) * Profile.Hours; t++)
            {
                if (float.IsNaN(values[t]))
                {
                    var departure = t > first ? values[t - 1] - Expect(values, expected, lags, t - 1) : 0;
                    var guess =
                        Expect(values, expected, lags, t) + (float.IsNaN(departure) ? 0 : Persistence * departure);
                    values[t] = float.IsNaN(guess) ? values[Math.Max(first, t - 1)] : guess;
                }
            }
        }

        return first < values.Length;
    }

    private static float Expect(
        ReadOnlySpan<float> values,
        ReadOnlySpan<Profile> expected,
        ReadOnlySpan<int> lags,
        int t
    )
    {
        var value = expected.IsEmpty ? float.NaN : expected[t / Profile.Hours][t % Profile.Hours];
        for (var k = 0; k < lags.Length && float.IsNaN(value); k++)
        {
            value = t - (lags[k] * Profile.Hours) is var at && at >= 0 && at < values.Length ? values[at] : value;
        }

        for (var at = t % Profile.Hours; at < values.Length && float.IsNaN(value); at += Profile.Hours)
        {
            value = values[at];
        }

        return value;
    }

    private Span<Profile> Column(int column) => _columns.AsSpan(column * _days, _days);

    private void Reset(SavedAutoLayout layout, HourlyWindow window, int firstDay, int days)
    {
        (Layout, Info, FirstDay, _days, HasWeather) = (layout, window.Info, firstDay, days, true);
        var size = days * (2 + layout.Inputs.Count);
        _columns = _columns.Length >= size ? _columns : new Profile[size];
        _kinds = _kinds.Length >= days + CalendarLead ? _kinds : new DayKind[days + CalendarLead];
        var date = s_epoch.PlusDays(firstDay);
        for (var row = 0; row < days + CalendarLead; row++, date = date.PlusDays(1))
        {
            _kinds[row] = new(date, window.Calendar.IsWeekend(date), window.Calendar.HolidayOn(date)?.Name);
        }

        Spread(window, window.Load[..window.Origin], Measured, 0, layout.Size);
        HideOutages(window);
        for (var k = 0; k < layout.Inputs.Count; k++)
        {
            var input = layout.Inputs[k];
            var column = Input(k);
            Spread(window, window.Input(input.Name), column, input.Mean, input.Deviation);
            HasWeather &=
                input.Name != InputNames.Temperature
                || !float.IsNaN(column[Past][6] + column[Past][15])
                || !float.IsNaN(column[Past][7] + column[Past][16]);
            if (!Fill(column, [], [1, -1]))
            {
                column.Clear();
            }

            foreach (ref var day in column)
            {
                day = day.Clamp(input.Least, input.Most);
            }
        }
    }

    /// <summary>Lays real hours out by clock hour. Of an hour that repeats the later stands, and one that is skipped is a gap.</summary>
    private void Spread(
        HourlyWindow window,
        ReadOnlySpan<double> values,
        Span<Profile> column,
        double mean,
        double deviation
    )
    {
        var cells = Profile.Flat(column);
        var clock = window.Clock;
        cells.Fill(float.NaN);
        var (first, factor) = (FirstDay * Profile.Hours, 1 / deviation);
        for (var t = Math.Max(0, first - clock[0] - 26); t < values.Length && clock[t] - first < cells.Length; t++)
        {
            // The bound keeps an absurd reading from overflowing single precision.
            if (clock[t] >= first && (values[t] - mean) * factor is > -1e6 and < 1e6 and var value)
            {
                cells[clock[t] - first] = (float)value;
            }
        }
    }

    /// <summary>A short abnormal period that is over says nothing of the days to come. One that lasts, such as a lockdown, does.</summary>
    private void HideOutages(HourlyWindow window)
    {
        var cells = Profile.Flat(Measured);
        for (var k = 0; k < Info.Abnormal.Count; k++)
        {
            var period = Info.Abnormal[k];
            if (period.End > window.TimeAt(window.Origin) || period.Duration.TotalDays > LongestOutageDays)
            {
                continue;
            }

            for (var t = (int)Math.Max(0, (period.Start - window.Start).TotalHours); window.TimeAt(t) < period.End; t++)
            {
                if (window.Clock[t] - (FirstDay * Profile.Hours) is var cell && cell >= 0 && cell < cells.Length)
                {
                    cells[cell] = float.NaN;
                }
            }
        }
    }
}
