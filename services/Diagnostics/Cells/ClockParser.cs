using System.Text.RegularExpressions;
using Forecasting.Models.Numerics;

namespace Forecasting.Diagnostics.Cells;

/// <summary>Reads the time of day, as a <see cref="Stamp"/> without a date.</summary>
internal static partial class ClockParser
{
    // CST and IST each name several zones, so they are left to the caller's clock, like any other suffix.
    private static readonly Dictionary<string, short>.AlternateLookup<ReadOnlySpan<char>> Abbreviations =
        new Dictionary<string, short>(StringComparer.OrdinalIgnoreCase)
        {
            ["Z"] = 0,
            ["UTC"] = 0,
            ["GMT"] = 0,
            ["BST"] = 60,
            ["CET"] = 60,
            ["CEST"] = 120,
            ["EET"] = 120,
            ["EEST"] = 180,
            ["AEST"] = 600,
            ["AEDT"] = 660,
            ["EDT"] = -240,
            ["EST"] = -300,
            ["MDT"] = -360,
            ["MST"] = -420,
            ["PDT"] = -420,
            ["PST"] = -480,
        }.GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>Reads 14:30, 2:30 PM, 1430, 14h30 or 24:00, with any offset, suffix or end of a range after it.</summary>
    public static bool TryParse(ReadOnlySpan<char> cell, out Stamp time)
    {
        time = default;
        var scanner = new Scanner(cell);
        var (minute, second) = (0, 0);
        if (scanner.Digits(2, out var hour) == 0)
        {
            return false;
        }

        if (scanner.Take(':') || scanner.Take('.') || scanner.Take('h') || char.IsAsciiDigit(scanner.Next))
        {
            if (scanner.Digits(2, out minute) == 1 && !cell.Contains(':'))
            {
                return false;
            }

            if (scanner.Take(':') || scanner.Take('.') || char.IsAsciiDigit(scanner.Next))
            {
                scanner.Digits(2, out second);
                if (scanner.Take('.') || scanner.Take(','))
                {
                    scanner.Skip("0123456789");
                }
            }
        }

        var isPadded = scanner.Next == ' ';
        if (!scanner.Rest.IsEmpty && scanner.Next is not ('+' or '-'))
        {
            scanner.Skip(" ");
            if (Meridiem().EnumerateMatches(scanner.Rest) is var matches && matches.MoveNext())
            {
                hour = hour > 12 ? hour : (hour % 12) + (scanner.Next is 'p' or 'P' ? 12 : 0);
                scanner = new(scanner.Rest[matches.Current.Length..]);
            }
        }

        // Loggers stamp a second or two off the minute.
        time = new(
            0,
            0,
            0,
            (hour * 3600)
                + (minute * 60)
                + (
                    second >= 58 ? 60
                    : second <= 2 ? 0
                    : second
                ),
            Traits: StampTraits.HasTime
        );
        return minute < 60
            && second <= 60
            && hour <= 25
            && (scanner.Rest.IsEmpty || TrySuffix(scanner, isPadded, ref time));
    }

    /// <summary>Reads a cell of an hour column, or the header of one in a row a day: a time, a range, or a number such as 7, HE07 or 2X.</summary>
    public static bool TryHour(ReadOnlySpan<char> cell, out Stamp time)
    {
        if (StampParser.TryParse(cell, out var dated))
        {
            time = default(Stamp).At(dated);
            time = time with
            {
                Traits = (time.Traits & ~(StampTraits.OpenOrder | StampTraits.Dotted)) | StampTraits.HasTime,
            };
            return true;
        }

        var first = cell.IndexOfAnyInRange('0', '9');
        time = default;
        if (first is < 0 or > 16 || cell[..first].EndsWith('-') && first == 1)
        {
            return false;
        }

        var scanner = new Scanner(cell[first..]);
        var digits = scanner.Digits(5, out var number);
        if (digits <= 4 && scanner.Rest is [] or ['.' or ',', '0'] or [not (>= '0' and <= '9')])
        {
            time = new(0, 0, 0, number, Traits: StampTraits.HasTime | StampTraits.Numbered);
            return true;
        }

        // A spreadsheet's fraction of a day.
        if (number == 0 && scanner.Rest.Length != 3 && NumberParser.TryParse(cell, out var fraction))
        {
            time = new(0, 0, 0, (int)Math.Round(fraction.Value * 1440) * 60, Traits: StampTraits.HasTime);
            return true;
        }

        if (!TryParse(cell[first..], out time))
        {
            return false;
        }

        // Without a date, 05:00-06:00 is a range.
        var length = -time.OffsetMinutes * 60 - time.Second;
        time =
            time.Has(StampTraits.HasOffset)
            && cell.Count(':') <= 2
            && cell.Contains('-')
            && (length is > 0 and <= 3600 || time.OffsetMinutes == 0)
                ? AsRange(time)
                : time;
        return true;
    }

    /// <summary>The same start, for when what looked like an offset was the end of a range.</summary>
    private static Stamp AsRange(Stamp stamp) =>
        stamp with
        {
            OffsetMinutes = 0,
            Traits = (stamp.Traits & ~StampTraits.HasOffset) | StampTraits.Range,
        };

    private static bool TrySuffix(Scanner scanner, bool isPadded, ref Stamp time)
    {
        var word = ReadOnlySpan<char>.Empty;
        if (scanner.Next is not ('+' or '-'))
        {
            scanner.Skip(" (");
            word = scanner.Word();
            if (
                Abbreviations.TryGetValue(word, out var known)
                && !(scanner.Rest is ['/', var after, ..] && char.IsLetter(after))
            )
            {
                time = time with { OffsetMinutes = known, Traits = time.Traits | StampTraits.HasOffset };
            }
        }

        var ahead = scanner;
        var sign =
            ahead.Take('+') ? 1
            : ahead.Take('-') ? -1
            : 0;
        if (sign != 0 && ahead.Digits(2, out var hours) > 0)
        {
            ahead.Take(':');
            ahead.Digits(2, out var minutes);
            if (
                ahead.Rest is [] or [' ' or '/' or ')' or '[', ..]
                && !(ahead.Next == '/' && !scanner.Rest[..^ahead.Rest.Length].Contains(':'))
            )
            {
                time = time with
                {
                    OffsetMinutes = (short)(sign * ((hours * 60) + minutes)),
                    Traits = time.Traits | StampTraits.HasOffset,
                };
                scanner = ahead;
                if (hours > 24 || minutes > 59 || scanner.Rest.IsEmpty)
                {
                    return hours <= 24 && minutes <= 59;
                }
            }
        }

        if (scanner.Rest.ContainsAnyInRange('0', '9'))
        {
            scanner.Skip(" )");
            time = time with { Traits = time.Traits | StampTraits.Range };
            return scanner.Next is '-' or '/' or '~' || (isPadded && word is "to" or "bis" or "à" or "a");
        }

        return word.Length <= 5 || word.Contains('/');
    }

    [GeneratedRegex(@"^[ap]\.? ?m\b\.?", RegexOptions.IgnoreCase)]
    private static partial Regex Meridiem();
}
