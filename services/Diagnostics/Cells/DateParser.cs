using System.Globalization;
using System.Text.RegularExpressions;

namespace Forecasting.Diagnostics.Cells;

/// <summary>Reads dates, months and years.</summary>
internal static partial class DateParser
{
    /// <summary>
    /// A number that no header vouches for is a year only from the Persian 1300 to the Gregorian 2200.
    /// </summary>
    public const int EarliestLikelyYear = 1300;

    public const int LatestLikelyYear = 2200;

    private const string DateMarks = "-/., '年月";

    /// <summary>As in "Sunday, 14th de julio de 2024".</summary>
    private const int MostWords = 4;

    public static bool IsYear(string cell) => TryYear(cell, out _);

    public static bool TryLikelyYear(ReadOnlySpan<char> cell, out int year) =>
        TryYear(cell, out year) && year is >= EarliestLikelyYear and <= LatestLikelyYear;

    /// <summary>
    /// Reads 2001, 2001.0, 2,001, FY2001, 2001* or a fiscal 2001-02, which is named by its first year.
    /// </summary>
    public static bool TryYear(ReadOnlySpan<char> cell, out int year)
    {
        var scanner = new Scanner(cell);
        var prefix = scanner.Word();
        scanner.Skip(" ");
        var digits = scanner.Digits(5, out year);
        if (digits == 1 && scanner.Next is ',' or '.' or ' ')
        {
            scanner.Skip(",. ");
            digits += scanner.Digits(4, out var rest);
            year = (year * 1000) + rest;
        }

        if (digits != 4 || prefix.Length > "FY".Length || year < 1000)
        {
            return false;
        }

        scanner.Skip(" ");
        if (scanner.Take('-') || scanner.Take('/'))
        {
            scanner.Skip(" ");
            var nextDigits = scanner.Digits(4, out var next);
            var isNextYear = next == year + 1 || next == (year + 1) % 100;
            if (nextDigits is not (2 or 4) || !isNextYear)
            {
                return false;
            }
        }
        else if (scanner.Take('.') || scanner.Take(','))
        {
            scanner.Skip("0");
        }

        // A footnote's mark may follow.
        scanner.Skip(" *†‡¹²³年");
        var isOneLetter = scanner.Rest.Length == 1 && char.IsLetter(scanner.Next);
        return scanner.Rest is [] or ['(', .., ')'] or ['[', .., ']'] || isOneLetter;
    }

    /// <summary>Reads a month that is not also a date: 201801, 2018M01, 2018.01 or Jan-18.</summary>
    public static bool TryShortMonth(ReadOnlySpan<char> cell, out WrittenDate month)
    {
        month = default;
        if (cell.Length > "September-18".Length || ShortMonth().Match(cell.ToString()) is not { Success: true } match)
        {
            return false;
        }

        var year = FullYear(int.Parse(match.Groups["year"].ValueSpan, CultureInfo.InvariantCulture));
        var number = MonthNames.NumberOrName(match.Groups["month"].ValueSpan);
        return year is >= EarliestLikelyYear and <= LatestLikelyYear && TryMake(year, number, 1, out month);
    }

    public static bool TryIso(ref Scanner scanner, out WrittenDate date)
    {
        date = default;
        var ahead = scanner;
        if (
            ahead.Digits(4, out var year) == 4
            && ahead.Take('-')
            && ahead.Digits(2, out var month) == 2
            && ahead.Take('-')
            && ahead.Digits(2, out var day) == 2
            && TryMake(year, month, day, out date)
        )
        {
            scanner = ahead;
            return true;
        }

        return false;
    }

    /// <summary>
    /// Reads three numbers, or two and a month's name, in any usual order. A month alone is its first day.
    /// </summary>
    public static bool TryLocal(ref Scanner scanner, out WrittenDate date)
    {
        date = default;
        Span<Part> parts = stackalloc Part[3];
        var count = 0;
        var words = 0;
        var namedMonth = 0;
        var firstMark = '\0';
        while (count + Math.Sign(namedMonth) < parts.Length && !scanner.Rest.IsEmpty)
        {
            scanner.Skip(count + words == 0 ? "" : DateMarks);
            if (scanner.IsAtDigit)
            {
                var digits = scanner.Digits(8, out var value);
                if (digits == 8)
                {
                    var precedesClock = count == 0 && scanner.Next is 'T' or ' ' or '_' or '-';
                    return precedesClock && TryMake(value / 10_000, value / 100 % 100, value % 100, out date);
                }

                firstMark = count == 0 ? scanner.Next : firstMark;
                parts[count++] = new(value, digits);
                continue;
            }

            // A word is the month, or else a weekday before the date, or the "th" or "de" after the day.
            var word = scanner.Word();
            var month = MonthNames.Number(word);
            var isWeekday = count == 0 && words == 0;
            var isParticle = count > 0 && word.Length <= 2;
            words++;
            if (word.IsEmpty || words > MostWords || !(month > 0 || isWeekday || isParticle))
            {
                return false;
            }

            namedMonth = month > 0 ? month : namedMonth;
        }

        return namedMonth > 0
            ? TryWithNamedMonth(parts[..count], namedMonth, out date)
            : TryNumbers(parts[..count], firstMark, out date);
    }

    private static bool TryWithNamedMonth(ReadOnlySpan<Part> parts, int month, out WrittenDate date)
    {
        date = default;
        return parts switch
        {
            [{ Digits: 4 } year, var day] => TryMake(year.Value, month, day.Value, out date),
            [var day, { Digits: 2 or 4 } year] => TryMake(FullYear(year.Value), month, day.Value, out date),
            [{ Digits: 4 } year] => TryMake(year.Value, month, 1, out date),
            _ => false,
        };
    }

    private static bool TryNumbers(ReadOnlySpan<Part> parts, char firstMark, out WrittenDate date)
    {
        date = default;
        switch (parts)
        {
            case [{ Digits: 4 } year, { Digits: <= 2 } month, { Digits: <= 2 } day]:
                return TryMake(year.Value, month.Value, day.Value, out date);
            case [{ Digits: <= 2 } first, { Digits: <= 2 } second, { Digits: 2 or 4 } year] when firstMark != ',':
                var fullYear = FullYear(year.Value);
                var isPossible =
                    TryMake(fullYear, first.Value, second.Value, out _)
                    || TryMake(fullYear, second.Value, first.Value, out _);
                var spelling = firstMark == '.' ? DateSpelling.Dotted : DateSpelling.EitherOrder;
                date = new((short)fullYear, (byte)first.Value, (byte)second.Value, spelling);
                return isPossible;
            case [{ Digits: 4 } year, { Digits: <= 2 } month] when firstMark is '-' or '/' or 'M':
                return TryMake(year.Value, month.Value, 1, out date);
            case [{ Digits: not 4 } month, { Digits: 4 } year] when firstMark is '-' or '/' or 'M':
                return TryMake(year.Value, month.Value, 1, out date);
            default:
                return false;
        }
    }

    private static int FullYear(int year) =>
        year >= 100 ? year : CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(year);

    private static bool TryMake(int year, int month, int day, out WrittenDate date)
    {
        date = new((short)year, (byte)month, (byte)day);
        return year is >= 1 and <= 9998 && month is >= 1 and <= 12 && day is >= 1 and <= 31;
    }

    [GeneratedRegex(
        @"^(?:(?<year>[0-9]{4})(?:[ -]?M|[._])?(?<month>[0-9]{2})|(?<month>\p{L}{3,})\.?[-/ ']{1,2}(?<year>[0-9]{2}))$"
    )]
    private static partial Regex ShortMonth();

    /// <summary>A number in a date, and how many digits it was written with.</summary>
    private readonly record struct Part(int Value, int Digits);
}
