using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using Forecasting.Models.Numerics;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>The columns that say when a row is; -1 for those that a table lacks.</summary>
/// <param name="Date">A date, with or without a time.</param>
/// <param name="Year">A year, alone or as part of a date.</param>
/// <param name="Month">With a year.</param>
/// <param name="Day">With a month.</param>
/// <param name="Hour">A time of day, or the number of an hour or a period.</param>
/// <param name="Minute">With an hour.</param>
internal sealed record TimeColumns(int Date, int Year, int Month, int Day, int Hour, int Minute)
{
    /// <summary>Which end of its interval the headers say that a stamp marks.</summary>
    public V1.Stamps Stamps { get; private init; }

    /// <summary>The clock that the headers name.</summary>
    public DateTimeZone? Clock { get; private init; }

    /// <summary>Whether the dates are single numbers, such as Unix time.</summary>
    public bool IsNumeric { get; private init; }

    /// <summary>The column that a row cannot do without.</summary>
    public int Key => Date >= 0 ? Date : Year;

    /// <summary>Finds them by name and content, and takes them from the free columns.</summary>
    public static TimeColumns Find(Table table, Preview preview, ColumnChoices columns, bool hasHoursAcross)
    {
        var names = preview.Names;
        var isGiven = columns["time"] >= 0 || columns["date"] >= 0;
        if (columns["time"] is >= 0 and var time && (columns["date"] >= 0 || preview.Mostly(time, IsClock)))
        {
            columns.Take("hour", time);
            isGiven = columns["date"] >= 0;
        }
        else if (columns["time"] >= 0 && preview.Mostly(columns["time"], IsYear) && columns["year"] < 0)
        {
            columns.Take("year", columns["time"]);
        }

        int GivenDate() =>
            columns
                .Of("date")
                .Concat(columns.Of("time").Except(columns.Of("hour")).Except(columns.Of("year")))
                .DefaultIfEmpty(-1)
                .First();
        var date = GivenDate();
        if (!isGiven && columns["year"] < 0)
        {
            var year = columns
                .Free.Where(column => HoldsYears(preview, column))
                .OrderBy(column => !names[column].IsYear)
                .DefaultIfEmpty(-1)
                .First();
            date = BestStamps(preview, columns.Free.Where(column => column != year));

            // Beside a year that changes from row to row, a date is that of the year's peak.
            if (year >= 0 && (date < 0 || ChangesByRow(preview, year)))
            {
                columns.Take("year", year);
                date = -1;
            }
            else if (date >= 0)
            {
                columns.Take("time", date);
            }
        }

        if (date < 0 && columns["year"] < 0)
        {
            throw new ForecastingException(
                Codes.NoTimeColumn,
                $"{table.At(preview.FirstRow)}: no column holds times or years that can be read; the row starts {CellText.Quote(Preview.Cell(preview.Body[0], 0))}. "
                    + "Write them as 2024-07-14 15:00 or 2024, or name the column with --column time=NAME or --column year=NAME."
            );
        }

        if (date < 0 && !ChangesByRow(preview, columns["year"]))
        {
            columns.Guess("month", columns.Free.Where(column => names[column].IsMonth));
            columns.Guess("day", columns.Free.Where(column => columns["month"] >= 0 && names[column].IsDay));
        }

        if (!hasHoursAcross && (date >= 0 ? !HasTimes(preview, date) : columns["day"] >= 0))
        {
            columns.Guess(
                "hour",
                columns
                    .Free.Where(column => HoldsHours(preview, column))
                    .OrderBy(column => (!preview.Mostly(column, IsClock), names[column].MarksEnd))
            );
        }

        columns.Guess("minute", columns.Free.Where(column => columns["hour"] >= 0 && names[column].IsMinute));
        var finest = names[
            columns["hour"] >= 0 ? columns["hour"]
            : date >= 0 ? date
            : columns["year"]
        ];
        return new(
            date,
            date >= 0 ? -1 : columns["year"],
            columns["month"],
            columns["day"],
            columns["hour"],
            columns["minute"]
        )
        {
            Stamps =
                finest.MarksStart ? V1.Stamps.Start
                : finest.MarksEnd && (!hasHoursAcross || date < 0) ? V1.Stamps.End
                : V1.Stamps.Unspecified,
            Clock = finest.Clock ?? (date >= 0 ? names[date].Clock : null),
            IsNumeric = date >= 0 && preview.Mostly(date, NumberParser.IsNumber),
        };
    }

    /// <summary>Reads a row's time. An empty date above an hour is a merged cell, and repeats that of the row before.</summary>
    public bool TryRead(Rows row, Stamp previous, out Stamp stamp)
    {
        if (Date < 0)
        {
            if (!TryParts(row, out stamp))
            {
                return false;
            }
        }
        else if (
            !(IsNumeric ? StampParser.TryNumeric(row[Date], out stamp) : StampParser.TryParse(row[Date], out stamp))
        )
        {
            stamp = previous;
            if (Hour < 0 || previous.Year == 0 || !row[Date].IsEmpty)
            {
                return false;
            }
        }

        if (Hour < 0)
        {
            return true;
        }

        var (isRead, minute) = (ClockParser.TryHour(row[Hour], out var time), 0);
        isRead &= Minute < 0 || int.TryParse(row[Minute], out minute);
        stamp = stamp.At(
            Minute >= 0 && time.Has(StampTraits.Numbered)
                ? new(0, 0, 0, (time.Second * 3600) + (minute * 60), Traits: StampTraits.HasTime)
                : time
        );
        return isRead && minute is >= 0 and <= 60;
    }

    /// <summary>A row's time cells, for a message.</summary>
    public string Text(Rows row) =>
        CellText.Quote(
            string.Join(
                ' ',
                new[] { Date, Year, Month, Day, Hour, Minute }
                    .Select(column => row[column].ToString())
                    .Where(cell => cell.Length > 0)
            )
        );

    private bool TryParts(Rows row, out Stamp stamp)
    {
        var (month, day) = (0, 1);
        var isRead =
            StampParser.TryYear(row[Year], out var year)
            && (
                Month < 0
                || (int.TryParse(row[Month], out month) ? month : month = MonthNames.Number(row[Month]))
                    is >= 1
                        and <= 12
            )
            && (Day < 0 || (int.TryParse(row[Day], out day) && day is >= 1 and <= 31));
        stamp = new((short)year, (byte)month, (byte)day);
        return isRead;
    }

    private static bool IsYear(string cell) => StampParser.TryYear(cell, out _);

    private static bool IsClock(string cell) =>
        cell.Contains(':', StringComparison.Ordinal) && !StampParser.IsStamp(cell) && ClockParser.TryHour(cell, out _);

    private static bool ChangesByRow(Preview preview, int column) =>
        preview.Cells(column) is var cells
        && 2 * cells.Zip(cells.Skip(1)).Count(pair => pair.First != pair.Second) >= cells.Count - 1;

    private static bool HoldsYears(Preview preview, int column)
    {
        if (!preview.Mostly(column, IsYear))
        {
            return false;
        }

        var years = preview
            .Cells(column)
            .Select(cell => StampParser.TryYear(cell, out var year) ? year : 0)
            .Where(year => year > 0)
            .Distinct()
            .Order()
            .ToList();
        var name = preview.Names[column];
        return name.LoadScore < 2
            && (
                name.IsYear
                || (
                    years[0] >= 1300
                    && years[^1] <= 2200
                    && (name.IsTime || (name.LoadScore < 1 && years[^1] - years[0] < 2 * years.Count))
                )
            );
    }

    private static bool HasTimes(Preview preview, int column) =>
        preview
            .Cells(column)
            .Select(cell =>
                StampParser.TryParse(cell, out var stamp) || StampParser.TryNumeric(cell, out stamp) ? stamp.Second : 0
            )
            .Distinct()
            .Count() > 2;

    private static bool HoldsHours(Preview preview, int column) =>
        preview.Mostly(column, IsClock)
        || (
            preview.Names[column]
                is { IsTime: true, IsYear: false, IsMonth: false, IsDay: false, LoadScore: < 1, IsTemperature: false }
            && preview.Mostly(column, cell => ClockParser.TryHour(cell, out _))
            && preview.Cells(column).Distinct().Count() > 1
            && (preview.Names[column].IsHour || !preview.Names[column].IsDate)
        )
        || (
            preview.HeaderRow == 0
            && preview.Names.Length > 2
            && preview.Cells(column).Take(3).ToList() is ["0", "1", "2"] or ["1", "2", "3"]
            && preview.Cells(column).Distinct().Count() <= 25
        );

    /// <summary>Of several columns of stamps, the one that leaves least to assume.</summary>
    private static int BestStamps(Preview preview, IEnumerable<int> free)
    {
        var names = preview.Names;
        return free.Where(column =>
                preview.Mostly(column, StampParser.IsStamp)
                || (
                    (names[column].IsTime || column == 0)
                    && names[column].LoadScore < 1
                    && preview.Mostly(column, cell => StampParser.TryNumeric(cell, out _))
                )
            )
            .OrderBy(column =>
                (
                    names[column].IsIssued,
                    preview.Cells(column).Distinct().Count() == 1,
                    !HasTimes(preview, column),
                    !(
                        names[column].Clock is not null
                        || preview.Mostly(column, cell =>
                            StampParser.TryParse(cell, out var stamp) && stamp.Has(StampTraits.HasOffset)
                        )
                    ),
                    names[column].MarksEnd
                )
            )
            .DefaultIfEmpty(-1)
            .First();
    }
}
