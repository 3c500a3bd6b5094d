using NodaTime;

namespace Forecasting.Diagnostics.Cells;

/// <summary>Reads a date, with or without a time of day, in ISO 8601 and the usual local spellings.</summary>
internal static class TimeParser
{
    /// <summary>A spreadsheet's count of days for 1970-01-01.</summary>
    private const int SpreadsheetEpoch = 25_569;

    /// <summary>Unix time in 1973. Smaller numbers are too easily something else.</summary>
    private const double EarliestUnixSeconds = 1e8;

    /// <summary>Unix time in 2128.</summary>
    private const double LatestUnixSeconds = 5e9;

    public static bool IsTime(string cell) => TryParse(cell, out _);

    public static bool TryParse(ReadOnlySpan<char> cell, out WrittenTime time)
    {
        var scanner = new Scanner(cell);
        if (!DateParser.TryIso(ref scanner, out var date) && !DateParser.TryLocal(ref scanner, out date))
        {
            return TryClockFirst(cell, out time);
        }

        SkipToClock(ref scanner);
        var clock = default(WrittenClock);
        var isRead = scanner.Rest.IsEmpty || ClockParser.TryParse(scanner.Rest, out clock);
        time = new(date, clock);
        return isRead;
    }

    /// <summary>Reads a time that is written out, or is one number.</summary>
    public static bool TryAny(ReadOnlySpan<char> cell, out WrittenTime time) =>
        TryParse(cell, out time) || TryNumeric(cell, out time);

    /// <summary>Reads a time that is one number: 2024071401, Unix time or a spreadsheet's day count.</summary>
    public static bool TryNumeric(ReadOnlySpan<char> cell, out WrittenTime time)
    {
        if (TryPackedDigits(cell, out time))
        {
            return true;
        }

        if (!NumberParser.TryParse(cell, out var number) || number.IsAmbiguous)
        {
            return false;
        }

        // Unix time may count nanoseconds, microseconds or milliseconds. The day counts run from 1941 to 2119.
        var seconds = number.Value switch
        {
            > EarliestUnixSeconds * 1e9 => number.Value / 1e9,
            > EarliestUnixSeconds * 1e6 => number.Value / 1e6,
            > EarliestUnixSeconds * 1e3 => number.Value / 1e3,
            > EarliestUnixSeconds => number.Value,
            > 15_000 and < 80_000 => SecondsOfDayCount(number.Value),
            _ => double.PositiveInfinity,
        };
        if (seconds >= LatestUnixSeconds)
        {
            return false;
        }

        var moment = DateTime.UnixEpoch.AddSeconds(Math.Round(seconds));
        var clock = new WrittenClock((int)moment.TimeOfDay.TotalSeconds);
        if (number.Value > EarliestUnixSeconds)
        {
            clock = clock.WithOffset(0);
        }
        else if (clock.Seconds == 0)
        {
            clock = default;
        }

        time = new(new((short)moment.Year, (byte)moment.Month, (byte)moment.Day), clock);
        return true;
    }

    /// <summary>To the nearest minute, since a day count is seldom written with enough decimals for seconds.</summary>
    private static double SecondsOfDayCount(double days) =>
        Math.Round((days - SpreadsheetEpoch) * NodaConstants.MinutesPerDay) * NodaConstants.SecondsPerMinute;

    /// <summary>Reads 20240714, with or without hours, minutes and seconds after it, or a Persian 14030424.</summary>
    private static bool TryPackedDigits(ReadOnlySpan<char> cell, out WrittenTime time)
    {
        time = default;
        var isGregorian = cell.Length is 8 or 10 or 12 or 14 && cell is ['1', '9', ..] or ['2', '0', ..];
        var isPersian = cell.Length == 8 && cell is ['1', '3' or '4', ..];
        return (isGregorian || isPersian)
            && !cell.ContainsAnyExceptInRange('0', '9')
            && TryParse($"{cell[..4]}-{cell[4..6]}-{cell[6..8]} {cell[8..]}", out time);
    }

    private static void SkipToClock(ref Scanner scanner)
    {
        if (scanner.Rest.IsEmpty || scanner.Take('T'))
        {
            return;
        }

        scanner.Skip(" ,:_-t日.");
        if (scanner.Rest.StartsWith("at ", StringComparison.OrdinalIgnoreCase))
        {
            scanner.Word();
            scanner.Skip(" ");
        }
    }

    /// <summary>Reads such as <c>14:00 03/04/2024</c>.</summary>
    private static bool TryClockFirst(ReadOnlySpan<char> cell, out WrittenTime time)
    {
        time = default;
        var space = cell.LastIndexOf(' ');
        if (space < 0 || !cell[..space].Contains(':'))
        {
            return false;
        }

        var scanner = new Scanner(cell[(space + 1)..]);
        if (
            !DateParser.TryLocal(ref scanner, out var date)
            || !ClockParser.TryParse(cell[..space].TrimEnd(','), out var clock)
        )
        {
            return false;
        }

        time = new(date, clock);
        return scanner.Rest.IsEmpty;
    }
}
