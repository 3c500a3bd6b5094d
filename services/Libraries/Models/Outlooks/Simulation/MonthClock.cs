using Forecasting.Models.Hourly;
using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Outlooks.Fitting;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Models.Outlooks.Simulation;

/// <summary>The days of one month, and the way from their clock hours to their real ones.</summary>
internal sealed class MonthClock
{
    /// <summary>For each real hour, its place among the month's clock hours.</summary>
    private readonly int[] _cells;

    /// <param name="info">The series, for its zone.</param>
    /// <param name="year">The year simulated.</param>
    /// <param name="offset">The months since its January.</param>
    public MonthClock(SeriesInfo info, int year, int offset)
    {
        FirstDay = ClockDays.StartOf(year, offset);
        Days = ClockDays.StartOf(year, offset + 1) - FirstDay;
        FirstDayOfYear = FirstDay - ClockDays.StartOf(year);
        Start = info.Zone.StartOf(DateOf(0));

        var count = Step.Hour.Ceiling(info.Zone.StartOf(DateOf(Days)) - Start);
        using var window = HourlyWindow.Rent(info, new(new()), Start, count, count, []);
        _cells = [.. window.Clock];
        RealHours = new Profile[Days];
        foreach (ref var cell in _cells.AsSpan())
        {
            cell = Math.Clamp(cell - (FirstDay * Profile.Hours), 0, (Days * Profile.Hours) - 1);
            Profile.Flat(RealHours)[cell]++;
        }
    }

    /// <summary>The first day, counted from 1970-01-01.</summary>
    public int FirstDay { get; }

    /// <summary>The same, counted from 1 January of the year simulated.</summary>
    public int FirstDayOfYear { get; }

    public int Days { get; }

    public Instant Start { get; }

    /// <summary>
    /// How often each clock hour of each day occurs: never when it is skipped, and twice when repeated.
    /// </summary>
    public Profile[] RealHours { get; }

    public int HourCount => _cells.Length;

    public LocalDate DateOf(int day) => LocalDays.FromDayNumber(FirstDay + day);

    /// <summary>The month's values by real hour, times a factor.</summary>
    public double[] ToRealHours(Profile[] days, double factor) =>
        Array.ConvertAll(_cells, cell => Profile.Flat(days)[cell] * factor);
}
