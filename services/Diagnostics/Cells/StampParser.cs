using System.Globalization;
using Forecasting.Models.Numerics;

namespace Forecasting.Diagnostics.Cells;

/// <summary>Reads a date, with or without a time, in ISO 8601 and the usual local spellings.</summary>
internal static class StampParser
{
    private const string DateMarks = "-/., '年月";

    public static bool IsStamp(string cell) => TryParse(cell, out _);

    public static bool TryParse(ReadOnlySpan<char> cell, out Stamp stamp)
    {
        var scanner = new Scanner(cell);
        if (!TryIsoDate(ref scanner, out stamp) && !TryDate(ref scanner, out stamp))
        {
            return TryTimeFirst(cell, out stamp);
        }

        if (scanner.Rest.IsEmpty)
        {
            return true;
        }

        if (!scanner.Take('T'))
        {
            scanner.Skip(" ,:_-t日.");
            if (scanner.Rest.StartsWith("at ", StringComparison.OrdinalIgnoreCase))
            {
                scanner.Word();
                scanner.Skip(" ");
            }
        }

        if (scanner.Rest.IsEmpty)
        {
            return true;
        }

        var hasTime = ClockParser.TryParse(scanner.Rest, out var time);
        stamp = stamp.At(time);
        return hasTime;
    }

    /// <summary>Reads a time that is one number: 2024071401, Unix time or a spreadsheet's day count.</summary>
    public static bool TryNumeric(ReadOnlySpan<char> cell, out Stamp stamp)
    {
        stamp = default;
        if (
            cell.Length is 8 or 10 or 12 or 14
            && cell is ['1', '9', ..] or ['2', '0', ..] or ['1', '3' or '4', _, _, _, _, _, _]
            && !cell.ContainsAnyExceptInRange('0', '9')
            && TryParse($"{cell[..4]}-{cell[4..6]}-{cell[6..8]} {cell[8..]}", out stamp)
        )
        {
            return true;
        }

        if (!NumberParser.TryParse(cell, out var number) || number.IsAmbiguous)
        {
            return false;
        }

        var seconds = number.Value switch
        {
            > 1e17 => number.Value / 1e9,
            > 1e14 => number.Value / 1e6,
            > 1e11 => number.Value / 1e3,
            > 1e8 => number.Value,
            > 15_000 and < 80_000 => Math.Round((number.Value - 25_569) * 1440) * 60,
            _ => double.NaN,
        };
        if (!(seconds < 5e9))
        {
            return false;
        }

        var time = DateTime.UnixEpoch.AddSeconds(Math.Round(seconds));
        var traits =
            number.Value > 1e8 ? StampTraits.HasTime | StampTraits.HasOffset | StampTraits.Unix
            : time.TimeOfDay == default ? StampTraits.None
            : StampTraits.HasTime;
        stamp = new((short)time.Year, (byte)time.Month, (byte)time.Day, (int)time.TimeOfDay.TotalSeconds, 0, traits);
        return true;
    }

    /// <summary>Reads 2001, 2001.0, FY2001, 2001* or a fiscal 2001-02, which is named by its first year.</summary>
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

        if (digits != 4 || prefix.Length > 2 || year < 1000)
        {
            return false;
        }

        scanner.Skip(" ");
        if (scanner.Take('-') || scanner.Take('/'))
        {
            scanner.Skip(" ");
            if (scanner.Digits(4, out var next) is not (2 or 4) || (next != year + 1 && next != (year + 1) % 100))
            {
                return false;
            }
        }
        else if (scanner.Take('.') || scanner.Take(','))
        {
            scanner.Skip("0");
        }

        scanner.Skip(" *†‡¹²³年");
        return scanner.Rest is [] or ['(', .., ')'] or ['[', .., ']']
            || (scanner.Rest.Length == 1 && char.IsLetter(scanner.Next));
    }

    private static bool TryIsoDate(ref Scanner scanner, out Stamp stamp)
    {
        stamp = default;
        var ahead = scanner;
        if (
            ahead.Digits(4, out var year) == 4
            && ahead.Take('-')
            && ahead.Digits(2, out var month) == 2
            && ahead.Take('-')
            && ahead.Digits(2, out var day) == 2
            && Make(year, month, day, StampTraits.None, out stamp)
        )
        {
            scanner = ahead;
            return true;
        }

        return false;
    }

    private static bool TryDate(ref Scanner scanner, out Stamp stamp)
    {
        stamp = default;
        Span<int> numbers = stackalloc int[3];
        Span<int> lengths = stackalloc int[3];
        var (count, month, mark) = (0, 0, '\0');
        for (var words = 0; count + Math.Sign(month) < 3 && !scanner.Rest.IsEmpty; )
        {
            scanner.Skip(count + words == 0 ? "" : DateMarks);
            if (char.IsAsciiDigit(scanner.Next))
            {
                lengths[count] = scanner.Digits(8, out numbers[count]);
                if (lengths[count++] == 8)
                {
                    return count == 1
                        && scanner.Next is 'T' or ' ' or '_' or '-'
                        && Make(
                            numbers[0] / 10_000,
                            numbers[0] / 100 % 100,
                            numbers[0] % 100,
                            StampTraits.None,
                            out stamp
                        );
                }

                mark = count == 1 ? scanner.Next : mark;
                continue;
            }

            // A word is the month, or else a weekday before the date, or the "th" or "de" after the day.
            var word = scanner.Word();
            var named = MonthNames.Number(word);
            if (word.IsEmpty || ++words > 4 || (named == 0 && (count > 0 ? word.Length > 2 : month > 0 || words > 1)))
            {
                return false;
            }

            month = named > 0 ? named : month;
        }

        var yearFirst = lengths[0] == 4;
        return (count, month) switch
        {
            (3, 0) when yearFirst => lengths[1] <= 2
                && lengths[2] <= 2
                && Make(numbers[0], numbers[1], numbers[2], StampTraits.None, out stamp),
            (3, 0) => lengths[0] <= 2
                && lengths[1] <= 2
                && lengths[2] is 2 or 4
                && mark != ','
                && Make(
                    FullYear(numbers[2]),
                    numbers[0],
                    numbers[1],
                    StampTraits.OpenOrder | (mark == '.' ? StampTraits.Dotted : 0),
                    out stamp
                ),
            (2, > 0) => yearFirst
                ? Make(numbers[0], month, numbers[1], StampTraits.None, out stamp)
                : lengths[1] is 2 or 4 && Make(FullYear(numbers[1]), month, numbers[0], StampTraits.None, out stamp),
            (1, > 0) => yearFirst && Make(numbers[0], month, 1, StampTraits.None, out stamp),
            (2, 0) => mark is '-' or '/' or 'M'
                && (
                    yearFirst
                        ? lengths[1] <= 2 && Make(numbers[0], numbers[1], 1, StampTraits.None, out stamp)
                        : lengths[1] == 4 && Make(numbers[1], numbers[0], 1, StampTraits.None, out stamp)
                ),
            _ => false,
        };
    }

    /// <summary>Reads such as <c>14:00 03/04/2024</c>.</summary>
    private static bool TryTimeFirst(ReadOnlySpan<char> cell, out Stamp stamp)
    {
        stamp = default;
        var space = cell.LastIndexOf(' ');
        var scanner = new Scanner(cell[(space + 1)..]);
        if (
            space < 0
            || !cell[..space].Contains(':')
            || !TryDate(ref scanner, out stamp)
            || !ClockParser.TryParse(cell[..space].TrimEnd(','), out var time)
        )
        {
            return false;
        }

        stamp = stamp.At(time);
        return scanner.Rest.IsEmpty;
    }

    private static int FullYear(int year) =>
        year >= 100 ? year : CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(year);

    private static bool Make(int year, int month, int day, StampTraits traits, out Stamp stamp)
    {
        stamp = new((short)year, (byte)month, (byte)day, Traits: traits);
        return year is >= 1 and <= 9998
            && day is >= 1 and <= 31
            && month >= 1
            && month <= (traits == StampTraits.None || day > 12 ? 12 : 31);
    }
}
