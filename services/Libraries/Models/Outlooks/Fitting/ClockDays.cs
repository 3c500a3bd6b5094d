using Forecasting.Models.Hourly;
using Forecasting.Models.Hourly.Auto;
using Forecasting.Series.Calendars;
using NodaTime;

namespace Forecasting.Models.Outlooks.Fitting;

/// <summary>Consecutive local days of 24 clock hours, with NaN at gaps. Days are counted from 1970-01-01.</summary>
internal sealed record ClockDays(int First, Profile[] Values)
{
    public const double DaysPerYear = 365.25;

    /// <summary>The day after the last.</summary>
    public int End => First + Values.Length;

    /// <summary>A day's values, all NaN outside the table.</summary>
    public Profile this[int day] => day >= First && day < End ? Values[day - First] : float.NaN;

    /// <summary>
    /// Lays real hours out by clock hour, from the first day with a value to the last. An hour that repeats is
    /// averaged, and gaps of up to <paramref name="bridgedHours"/>, such as a skipped hour, get a straight line.
    /// </summary>
    public static ClockDays Of(HourlyWindow window, ReadOnlySpan<double> column, double unit, int bridgedHours)
    {
        var first = column.IndexOfAnyExcept(double.NaN);
        var last = column.LastIndexOfAnyExcept(double.NaN);
        if (first < 0)
        {
            return new(0, []);
        }

        var days = new ClockDays(window.Day(first), new Profile[window.Day(last) - window.Day(first) + 1]);
        var cells = Profile.Flat(days.Values);
        cells.Fill(float.NaN);
        var clock = window.Clock;
        for (var t = first; t <= last; t++)
        {
            var cell = clock[t] - (days.First * Profile.Hours);
            var value = (float)(column[t] / unit);
            if (!float.IsNaN(value) && cell >= 0 && cell < cells.Length)
            {
                cells[cell] = float.IsNaN(cells[cell]) ? value : (cells[cell] + value) / 2;
            }
        }

        Bridge(cells, bridgedHours);
        return days;
    }

    /// <summary>The day number of a year's 1 January, or of the first of a month counted from it.</summary>
    public static int StartOf(int year, int monthOffset = 0) =>
        new LocalDate(year, 1, 1).PlusMonths(monthOffset).DayNumber();

    /// <summary>The same date some years away, to within a day.</summary>
    public static int YearsFrom(int day, int years) => day + (int)Math.Round(years * DaysPerYear);

    public bool IsWhole(int day) => !float.IsNaN(this[day].Mean);

    public int WholeDays(int from, int to) => Enumerable.Range(from, to - from).Count(IsWhole);

    /// <summary>
    /// A day's values, with its gaps filled from the same date in the nearest years, and failing those by zero.
    /// </summary>
    public Profile FilledFromOtherYears(int day)
    {
        var values = this[day];
        for (var years = 1; float.IsNaN(values.Mean) && years <= (Values.Length / DaysPerYear) + 1; years++)
        {
            values = values.FillGaps(this[YearsFrom(day, -years)]).FillGaps(this[YearsFrom(day, years)]);
        }

        return values.FillGaps(0);
    }

    private static void Bridge(Span<float> cells, int longestGap)
    {
        var known = -1;
        for (var cell = 0; cell < cells.Length; cell++)
        {
            if (float.IsNaN(cells[cell]))
            {
                continue;
            }

            var gap = known < 0 ? 0 : cell - known - 1;
            for (var step = 1; step <= gap && gap <= longestGap; step++)
            {
                cells[known + step] = float.Lerp(cells[known], cells[cell], step / (gap + 1f));
            }

            known = cell;
        }
    }
}
