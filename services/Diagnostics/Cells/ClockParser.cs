using System.Text.RegularExpressions;
using NodaTime;

namespace Forecasting.Diagnostics.Cells;

/// <summary>Reads a time of day.</summary>
internal static partial class ClockParser
{
    /// <summary>The day on which the clocks go back has 25 hours.</summary>
    private const int LastHour = 25;

    /// <summary>Such as "Hour Ending " before a number.</summary>
    private const int LongestLabel = 16;

    /// <summary>Such as "hrs", "Uhr" or "AEDT" after a time.</summary>
    private const int LongestSuffix = 5;

    /// <summary>
    /// Reads 14:30, 2:30 PM, 1430, 14h30 or 24:00, with any offset, suffix or end of a range after it.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> cell, out WrittenClock clock)
    {
        clock = default;
        var scanner = new Scanner(cell);
        if (scanner.Digits(2, out var hour) == 0)
        {
            return false;
        }

        var minute = 0;
        var second = 0;
        var hasFraction = false;
        if (scanner.Take(':') || scanner.Take('.') || scanner.Take('h') || scanner.IsAtDigit)
        {
            // 14.5 is a number, where 14:5 is a time.
            if (scanner.Digits(2, out minute) == 1 && !cell.Contains(':'))
            {
                return false;
            }

            if (scanner.Take(':') || scanner.Take('.') || scanner.IsAtDigit)
            {
                scanner.Digits(2, out second);
                hasFraction = TakeFraction(ref scanner);
            }
        }

        var isSpaced = scanner.Next == ' ';
        hour = TakeMeridiem(ref scanner, hour);
        clock = WrittenClock.At(hour, minute, second).With(hasFraction ? ClockTraits.HasFraction : ClockTraits.None);
        var isPossible = hour <= LastHour && minute < 60 && second <= 60;
        return isPossible && (scanner.Rest.IsEmpty || TrySuffix(scanner, isSpaced, ref clock));
    }

    /// <summary>
    /// Reads a cell of an hour column, or the header of one in a row a day: a time, a range, or a number such as 7,
    /// HE07 or 2X.
    /// </summary>
    public static bool TryHour(ReadOnlySpan<char> cell, out WrittenClock clock)
    {
        if (TimeParser.TryParse(cell, out var dated))
        {
            clock = dated.Clock.With(ClockTraits.HasTime);
            return true;
        }

        clock = default;
        var firstDigit = cell.IndexOfAnyInRange('0', '9');
        var isNegative = firstDigit == 1 && cell[0] == '-';
        if (firstDigit is < 0 or > LongestLabel || isNegative)
        {
            return false;
        }

        var scanner = new Scanner(cell[firstDigit..]);
        var digits = scanner.Digits(5, out var number);
        if (digits <= 4 && scanner.Rest is [] or ['.' or ',', '0'] or [not (>= '0' and <= '9')])
        {
            clock = WrittenClock.OfNumber(number);
            return true;
        }

        // A spreadsheet's fraction of a day. With two decimals, as in 0.30, it is taken for a time instead.
        if (number == 0 && scanner.Rest.Length != ".30".Length && NumberParser.TryParse(cell, out var fraction))
        {
            clock = WrittenClock.At(0, (int)Math.Round(fraction.Value * NodaConstants.MinutesPerDay));
            return true;
        }

        if (!TryParse(cell[firstDigit..], out clock))
        {
            return false;
        }

        if (OffsetEndsRange(cell, clock))
        {
            clock = new(clock.Seconds, ClockTraits.HasTime | ClockTraits.Range);
        }

        return true;
    }

    /// <summary>Without a date, 05:00-06:00 and 23:00-00:00 are ranges, and not times with offsets.</summary>
    private static bool OffsetEndsRange(ReadOnlySpan<char> cell, WrittenClock clock)
    {
        var length = (-clock.OffsetMinutes * NodaConstants.SecondsPerMinute) - clock.Seconds;
        var endFits = length is > 0 and <= NodaConstants.SecondsPerHour || clock.OffsetMinutes == 0;
        return clock.Has(ClockTraits.HasOffset) && cell.Count(':') <= 2 && cell.Contains('-') && endFits;
    }

    /// <summary>Takes the decimals of a second, and tells whether they are more than zeros.</summary>
    private static bool TakeFraction(ref Scanner scanner)
    {
        if (!scanner.Take('.') && !scanner.Take(','))
        {
            return false;
        }

        scanner.Skip("0");
        var isAboveZero = scanner.IsAtDigit;
        scanner.Skip("0123456789");
        return isAboveZero;
    }

    /// <summary>Takes any AM or PM, and gives the hour on the 24-hour clock.</summary>
    private static int TakeMeridiem(ref Scanner scanner, int hour)
    {
        if (scanner.Rest.IsEmpty || scanner.Next is '+' or '-')
        {
            return hour;
        }

        scanner.Skip(" ");
        var matches = Meridiem().EnumerateMatches(scanner.Rest);
        if (!matches.MoveNext())
        {
            return hour;
        }

        var isAfternoon = scanner.Next is 'p' or 'P';
        scanner = new(scanner.Rest[matches.Current.Length..]);
        return hour > 12 ? hour : (hour % 12) + (isAfternoon ? 12 : 0);
    }

    /// <summary>Reads what follows a time: a zone's name, an offset, the end of a range or a short word.</summary>
    private static bool TrySuffix(Scanner scanner, bool isSpaced, ref WrittenClock clock)
    {
        var word = ReadOnlySpan<char>.Empty;
        if (scanner.Next is not ('+' or '-'))
        {
            scanner.Skip(" ([");
            if (scanner.Rest.Contains('/') && ZoneNames.KeyOf(scanner.Rest.TrimEnd(")]")) is > 0 and var ianaKey)
            {
                clock = clock with { ZoneKey = ianaKey };
                return true;
            }

            // A pair such as CET/CEST does not say which of the two holds.
            word = scanner.Word();
            var isPair = scanner.Rest is ['/', var after, ..] && char.IsLetter(after);
            clock = isPair ? clock : WithZoneName(clock, word);
        }

        if (TryOffset(ref scanner, out var sign, out var hours, out var minutes))
        {
            if (hours > NodaConstants.HoursPerDay || minutes >= NodaConstants.MinutesPerHour)
            {
                return false;
            }

            clock = clock.WithOffset(sign * ((hours * NodaConstants.MinutesPerHour) + minutes));
        }

        if (!scanner.Rest.ContainsAnyInRange('0', '9'))
        {
            return word.Length <= LongestSuffix;
        }

        scanner.Skip(" )");
        clock = clock.With(ClockTraits.Range);
        return scanner.Next is '-' or '/' or '~' || (isSpaced && word is "to" or "bis" or "à" or "a");
    }

    private static WrittenClock WithZoneName(WrittenClock clock, ReadOnlySpan<char> word)
    {
        if (word is "Z" or "z" or "UTC" or "GMT")
        {
            return clock.WithOffset(0);
        }

        var key = ZoneNames.KeyOf(word);
        var looksLikeZone = word is [_, _, .., 'T'] && !word.ContainsAnyExceptInRange('A', 'Z');
        return clock with { ZoneKey = key == 0 && looksLikeZone ? ZoneNames.Unknown : key };
    }

    private static bool TryOffset(ref Scanner scanner, out int sign, out int hours, out int minutes)
    {
        var ahead = scanner;
        sign = ahead.Next == '-' ? -1 : 1;
        hours = 0;
        minutes = 0;
        if (!(ahead.Take('+') || ahead.Take('-')) || ahead.Digits(2, out hours) == 0)
        {
            return false;
        }

        var hasColon = ahead.Take(':');
        ahead.Digits(2, out minutes);

        // Before a slash, digits without a colon are the start of the date that ends a range.
        var isOffset = ahead.Rest is [] or [' ' or ')' or '[', ..] || (ahead.Next == '/' && hasColon);
        if (isOffset)
        {
            scanner = ahead;
        }

        return isOffset;
    }

    [GeneratedRegex(@"^[ap]\.? ?m\b\.?", RegexOptions.IgnoreCase)]
    private static partial Regex Meridiem();
}
