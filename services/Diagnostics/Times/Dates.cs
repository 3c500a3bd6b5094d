using System.Runtime.InteropServices;
using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Times;

/// <summary>
/// Turns written dates into days, in one order of day and month and one calendar for a whole history.
/// </summary>
internal sealed class Dates
{
    /// <summary>Read in the wrong order, days that follow each other lie a month apart.</summary>
    private const int LongestDailyGap = 11;

    private const int LongestMonth = 31;

    private readonly DateOrder _order;
    private readonly bool _isPersian;

    /// <summary>The last date converted, since a day's rows stand together.</summary>
    private (WrittenDate Written, LocalDate Day) _last;

    /// <param name="columns">Every column of times in the history.</param>
    /// <param name="options">The caller's order and calendar, which win where given.</param>
    /// <param name="findings">Receives what was assumed.</param>
    public Dates(
        IEnumerable<(Table Table, List<WrittenTime> Times)> columns,
        ReadOptions options,
        List<Finding> findings
    )
    {
        var places = new Dictionary<WrittenDate, RowPlace>();
        var hasClocks = false;
        foreach (var (table, times) in columns)
        {
            var previous = default(WrittenDate);
            foreach (var time in CollectionsMarshal.AsSpan(times))
            {
                hasClocks |= time.Clock.Position != 0;
                if (time.Date != previous && time.Date.Month > 0)
                {
                    places.TryAdd(time.Date, new(table, time.Row));
                }

                previous = time.Date;
            }
        }

        _isPersian = options.DateCalendar == DateCalendar.Persian;
        if (!_isPersian && 2 * places.Keys.Count(IsInPersianYears) > places.Count)
        {
            _isPersian = true;
            var message =
                $"Dates in the year {places.Keys.First(IsInPersianYears).Year} are taken to be Persian, "
                + "as with `date_calendar=DATE_CALENDAR_PERSIAN`.";
            findings.Add(Finding.Info(Codes.CalendarAssumed, message));
        }

        var open = places.Keys.Where(date => date.HasOpenOrder).ToList();
        var mustInfer = options.DateOrder == DateOrder.Unspecified && open.Count > 0;
        _order = mustInfer
            ? EvidentOrder(open) ?? LikeliestOrder(open, places, hasClocks, findings)
            : options.DateOrder;
    }

    /// <summary>How dates were read, where there was a choice.</summary>
    public IEnumerable<string> Account()
    {
        if (_order != DateOrder.Unspecified)
        {
            yield return InWords(_order);
        }

        if (_isPersian)
        {
            yield return "Persian calendar";
        }
    }

    /// <summary>A written time's date, in the Gregorian calendar.</summary>
    public LocalDate DayOf(WrittenTime time, Table table)
    {
        if (time.Date != _last.Written)
        {
            _last = (time.Date, Convert(time.Date, _order) ?? throw NoSuchDate(time, table));
        }

        return _last.Day;
    }

    private static bool IsInPersianYears(WrittenDate date) => date.Year is >= 1300 and < 1500;

    private static string InWords(DateOrder order) => order == DateOrder.Dmy ? "day first" : "month first";

    /// <summary>
    /// The order that a number over 12 proves. Where both occur, reading the fewer fails with their row.
    /// </summary>
    private static DateOrder? EvidentOrder(List<WrittenDate> open)
    {
        var dayFirst = open.Count(date => date.Month > 12);
        var monthFirst = open.Count(date => date.Day > 12);
        if (dayFirst + monthFirst == 0 && open.Exists(date => date.Day != date.Month))
        {
            return null;
        }

        return dayFirst >= monthFirst ? DateOrder.Dmy : DateOrder.Mdy;
    }

    private ForecastingException NoSuchDate(WrittenTime time, Table table)
    {
        var reading = Account().Any() ? $" ({string.Join(", ", Account())})" : "";
        return new(
            Codes.InvalidDate,
            $"{table.At(time.Row)}: there is no date {time.Date}{reading}. "
                + "Correct it, or check `date_order` and `date_calendar`."
        );
    }

    private LocalDate? Convert(WrittenDate date, DateOrder order)
    {
        var isDayFirst = date.HasOpenOrder && order == DateOrder.Dmy;
        var month = isDayFirst ? date.Day : date.Month;
        var day = isDayFirst ? date.Month : date.Day;

        // A Gregorian weather or holiday file may stand beside a Persian load file.
        var calendar = _isPersian && IsInPersianYears(date) ? CalendarSystem.PersianAstronomical : CalendarSystem.Iso;
        var exists =
            month is >= 1 and <= 12 && date.Year is > 2 and < 9000 && day <= calendar.GetDaysInMonth(date.Year, month);
        return exists ? new LocalDate(date.Year, month, day, calendar).WithCalendar(CalendarSystem.Iso) : null;
    }

    private DateOrder LikeliestOrder(
        List<WrittenDate> open,
        Dictionary<WrittenDate, RowPlace> places,
        bool hasClocks,
        List<Finding> findings
    )
    {
        var example = open.Find(date => date.Day != date.Month);
        var order = OnlyOrderWithoutGaps(open, LongestDailyGap);
        order ??= hasClocks ? null : OnlyOrderWithoutGaps(open, LongestMonth);

        // Of a row a year, only the year is used.
        var isYearly = open.Count > 2 && open.DistinctBy(date => date.Year).Count() == open.Count;
        if (order is null && example.Spelling != DateSpelling.Dotted && !isYearly)
        {
            throw new ForecastingException(
                Codes.AmbiguousDateOrder,
                $"{places[example]}: {example} may have the day or the month first, and no other row settles it. "
                    + "Give `date_order=DATE_ORDER_DMY` or `date_order=DATE_ORDER_MDY`."
            );
        }

        order ??= DateOrder.Dmy;
        var message =
            $"{places[example].Table.Name}: dates such as {example} are read {InWords(order.Value)}, "
            + "which fits the column best. `date_order` changes that.";
        findings.Add(Finding.Info(Codes.DateOrderAssumed, message));
        return order.Value;
    }

    private DateOrder? OnlyOrderWithoutGaps(List<WrittenDate> open, int longestGapDays)
    {
        var fitting = Array.FindAll([DateOrder.Dmy, DateOrder.Mdy], order =>
        {
            var days = open.Select(date => Convert(date, order) ?? default).Order().ToList();
            return days.Count > 1 && days.Zip(days.Skip(1), Period.DaysBetween).Max() <= longestGapDays;
        });
        return fitting.Length == 1 ? fitting[0] : null;
    }
}
