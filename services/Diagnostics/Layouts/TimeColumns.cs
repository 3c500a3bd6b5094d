using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using NodaTime;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>How the cells of a column of dates are written.</summary>
internal enum DateForm
{
    Text,

    /// <summary>Single numbers, such as Unix time.</summary>
    Numeric,

    /// <summary>Such as 201801 or Jan-18.</summary>
    ShortMonth,
}

/// <summary>
/// The columns that say when a row is. Those that a table lacks are <see cref="ColumnChoices.None"/>.
/// </summary>
/// <param name="Date">A date, with or without a time.</param>
/// <param name="Year">A year, alone or as part of a date.</param>
/// <param name="Month">With a year.</param>
/// <param name="Day">With a month.</param>
/// <param name="Hour">A time of day, or the number of an hour or a period.</param>
/// <param name="Minute">With an hour.</param>
internal sealed record TimeColumns(int Date, int Year, int Month, int Day, int Hour, int Minute)
{
    private const int None = ColumnChoices.None;

    /// <summary>Which end of its interval the headers say that a stamp marks.</summary>
    public V1.Stamps Stamps { get; init; }

    public DateForm Form { get; init; }

    /// <summary>The column that a row cannot do without.</summary>
    public int Key => Date != None ? Date : Year;

    public bool HasDays => Date != None || Day != None;

    public bool IsYearAlone => Date == None && Month == None;

    /// <summary>
    /// Reads a row's time. An empty date beside an hour is a merged cell, and repeats that of the row before.
    /// </summary>
    public bool TryRead(Rows row, WrittenTime previous, out WrittenTime time)
    {
        if (!TryDate(row, out time))
        {
            var isMerged = Date != None && Hour != None && row[Date].IsEmpty && previous != default;
            if (!isMerged)
            {
                return false;
            }

            time = previous;
        }

        if (Hour == None)
        {
            return true;
        }

        var isRead = TryClock(row, out var clock);
        time = time with { Clock = clock };
        return isRead;
    }

    /// <summary>Whether a row among months is its year's total: one dated 2018, or 201813.</summary>
    public bool IsYearTotal(TextRow row, WrittenTime previous)
    {
        var followsMonth = previous.Date.Day == 1 && previous.Clock == default && previous.Date.Month > 0;
        var isThirteenth = row[Date] == $"{previous.Date.Year}13" || row[Month] == "13";
        return followsMonth && (isThirteenth || DateParser.IsYear(row[Date]));
    }

    /// <summary>A row's time cells, for a message.</summary>
    public string Text(TextRow row)
    {
        int[] columns = [Date, Year, Month, Day, Hour, Minute];
        return CellText.Quote(string.Join(' ', columns.Select(column => row[column]).Where(cell => cell.Length > 0)));
    }

    private bool TryDate(Rows row, out WrittenTime time)
    {
        if (Date != None && Form != DateForm.ShortMonth)
        {
            return Form == DateForm.Text
                ? TimeParser.TryParse(row[Date], out time)
                : TimeParser.TryNumeric(row[Date], out time);
        }

        var isRead = Date == None ? TryParts(row, out var date) : DateParser.TryShortMonth(row[Date], out date);
        time = new(date);
        return isRead;
    }

    private bool TryParts(Rows row, out WrittenDate date)
    {
        var day = 1;
        var month = Month == None ? 0 : MonthNames.NumberOrName(row[Month]);
        var hasYear = DateParser.TryYear(row[Year], out var year);
        var hasDay = Day == None || (int.TryParse(row[Day], out day) && day is >= 1 and <= 31);
        date = new((short)year, (byte)month, (byte)day);
        return hasYear && hasDay && (Month == None || month > 0);
    }

    private bool TryClock(Rows row, out WrittenClock clock)
    {
        if (!ClockParser.TryHour(row[Hour], out clock))
        {
            return false;
        }

        if (Minute == None)
        {
            return true;
        }

        if (!int.TryParse(row[Minute], out var minute) || minute is < 0 or > NodaConstants.MinutesPerHour)
        {
            return false;
        }

        clock = clock.Has(ClockTraits.Numbered) ? WrittenClock.At(clock.Number, minute) : clock;
        return true;
    }
}
