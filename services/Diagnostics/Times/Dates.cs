using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Times;

/// <summary>Turns written dates into days, in one order of day and month and one calendar for a whole history.</summary>
internal sealed class Dates
{
    private static readonly LocalDate Epoch = new(1970, 1, 1);

    private readonly DateOrder order;
    private readonly bool isPersian;
    private Stamp lastStamp;
    private int lastDay;

    /// <param name="columns">Every column of stamps in the history.</param>
    /// <param name="options">The caller's order and calendar, which win where given.</param>
    /// <param name="findings">Receives what was assumed.</param>
    public Dates(IEnumerable<(Table Table, List<Stamp> Stamps)> columns, ReadOptions options, List<Finding> findings)
    {
        var dates = new Dictionary<(short, byte, byte, bool), (Table Table, Stamp Stamp)>();
        var hasTimes = false;
        foreach (var (table, stamps) in columns)
        {
            var previous = default(Stamp);
            foreach (var stamp in stamps)
            {
                hasTimes |= stamp.Second != 0;
                if (!stamp.IsSameDay(previous) && stamp.Month > 0)
                {
                    dates.TryAdd(
                        (stamp.Year, stamp.Month, stamp.Day, stamp.Has(StampTraits.OpenOrder)),
                        (table, stamp)
                    );
                }

                previous = stamp;
            }
        }

        isPersian = options.DateCalendar == DateCalendar.Persian;
        if (!isPersian && dates.Count > 0 && dates.Values.All(date => IsPersianYear(date.Stamp.Year)))
        {
            isPersian = true;
            findings.Add(
                Finding.Info(
                    Codes.CalendarAssumed,
                    $"Dates in the year {dates.Values.First().Stamp.Year} are taken to be Persian, as with --calendar persian."
                )
            );
        }

        var open = dates.Values.Where(date => date.Stamp.Has(StampTraits.OpenOrder)).ToList();
        order =
            options.DateOrder != DateOrder.Unspecified || open.Count == 0
                ? options.DateOrder
                : Infer(open, hasTimes, findings);
    }

    /// <summary>How dates were read, where there was a choice.</summary>
    public IEnumerable<string> Account =>
        new[]
        {
            order switch
            {
                DateOrder.Dmy => "day first",
                DateOrder.Mdy => "month first",
                _ => "",
            },
            isPersian ? "Persian calendar" : "",
        }.Where(words => words != "");

    public static LocalDate DateOf(long day) => Epoch.PlusDays((int)day);

    public static int DayOf(LocalDate date) => Period.DaysBetween(Epoch, date);

    /// <summary>A stamp's date, in days since 1970.</summary>
    public int Day(Stamp stamp, Table table)
    {
        if (!stamp.IsSameDay(lastStamp) || stamp.Has(StampTraits.OpenOrder) != lastStamp.Has(StampTraits.OpenOrder))
        {
            lastDay = DayOrNull(stamp, order)
                ?? throw new ForecastingException(
                    Codes.InvalidDate,
                    $"{table.At(stamp.Row)}: there is no date {Text(stamp)}{(Account.Any() ? $" ({string.Join(", ", Account)})" : "")}. Correct it, or check --date-order and --calendar."
                );
            lastStamp = stamp;
        }

        return lastDay;
    }

    private static bool IsPersianYear(int year) => year is >= 1300 and < 1500;

    private static string Text(Stamp stamp) =>
        stamp.Has(StampTraits.OpenOrder)
            ? $"{stamp.Month:00}/{stamp.Day:00}/{stamp.Year}"
            : $"{stamp.Year}-{stamp.Month:00}-{stamp.Day:00}";

    private int? DayOrNull(Stamp stamp, DateOrder reading)
    {
        var (month, day) =
            stamp.Has(StampTraits.OpenOrder) && reading == DateOrder.Dmy
                ? (stamp.Day, stamp.Month)
                : (stamp.Month, stamp.Day);

        // A Gregorian weather or holiday file may stand beside a Persian load file.
        var calendar = isPersian && IsPersianYear(stamp.Year) ? CalendarSystem.PersianAstronomical : CalendarSystem.Iso;
        return
            month is >= 1 and <= 12 && stamp.Year is > 2 and < 9000 && day <= calendar.GetDaysInMonth(stamp.Year, month)
            ? DayOf(new LocalDate(stamp.Year, month, day, calendar).WithCalendar(CalendarSystem.Iso))
            : null;
    }

    private DateOrder Infer(List<(Table Table, Stamp Stamp)> open, bool hasTimes, List<Finding> findings)
    {
        var (dayFirst, monthFirst) = (
            open.Count(date => date.Stamp.Month > 12),
            open.Count(date => date.Stamp.Day > 12)
        );
        if (dayFirst + monthFirst > 0 || open.TrueForAll(date => date.Stamp.Day == date.Stamp.Month))
        {
            // Where both occur, reading the fewer fails with their row.
            return dayFirst >= monthFirst ? DateOrder.Dmy : DateOrder.Mdy;
        }

        bool Runs(DateOrder reading, int longestStep) =>
            open.Select(date => DayOrNull(date.Stamp, reading) ?? 0).Order().ToList() is { Count: > 1 } days
            && days.Zip(days.Skip(1)).All(pair => pair.Second - pair.First <= longestStep);
        DateOrder? Only(int longestStep) =>
            (Runs(DateOrder.Dmy, longestStep), Runs(DateOrder.Mdy, longestStep)) switch
            {
                (true, false) => DateOrder.Dmy,
                (false, true) => DateOrder.Mdy,
                _ => null,
            };

        var (table, example) = open.Find(date => date.Stamp.Day != date.Stamp.Month);
        var isYearly = open.Count > 2 && open.DistinctBy(date => date.Stamp.Year).Count() == open.Count;
        var inferred = Only(11)
            ?? (hasTimes ? null : Only(31))
            ?? (
                example.Has(StampTraits.Dotted) || isYearly
                    ? DateOrder.Dmy
                    : throw new ForecastingException(
                        Codes.AmbiguousDateOrder,
                        $"{table.At(example.Row)}: {Text(example)} may have the day or the month first, and no other row settles it. Give --date-order dmy or --date-order mdy."
                    )
            );
        findings.Add(
            Finding.Info(
                Codes.DateOrderAssumed,
                $"{table.Name}: dates such as {Text(example)} are read {(inferred == DateOrder.Dmy ? "day" : "month")} first, which fits the column best. --date-order changes that."
            )
        );
        return inferred;
    }
}
