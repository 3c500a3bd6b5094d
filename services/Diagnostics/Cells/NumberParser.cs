using System.Globalization;
using System.Text.RegularExpressions;

namespace Forecasting.Diagnostics.Cells;

/// <summary>A number, and what its spelling says of the decimal mark.</summary>
/// <param name="Value">The number. When it is ambiguous, its mark is taken as a thousands mark.</param>
/// <param name="Mark">The decimal mark that it shows, or the one mark of an ambiguous number; zero for neither.</param>
/// <param name="IsAmbiguous">True for such as 1,234 and 1.234.</param>
internal readonly record struct Number(double Value, char Mark = '\0', bool IsAmbiguous = false)
{
    /// <summary>The number, once the column's decimal mark is known.</summary>
    public double WithDecimalMark(char mark) => IsAmbiguous && Mark == mark ? Value / 1000 : Value;
}

/// <summary>Reads numbers with any usual decimal and thousands marks.</summary>
internal static partial class NumberParser
{
    /// <summary>Past this size, sums of squares overflow.</summary>
    public const double Largest = 1e100;

    /// <summary>A double holds any whole number of this many digits exactly.</summary>
    private const int ExactDigits = 15;

    private const int LongestCell = 400;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static bool IsNumber(string cell) => TryParse(cell, out _);

    public static bool TryParse(ReadOnlySpan<char> cell, out Number number) =>
        TryPlain(cell, out number) || TryFormatted(cell, out number);

    /// <summary>Digits with at most one mark. One division of two exact doubles is correctly rounded.</summary>
    private static bool TryPlain(ReadOnlySpan<char> cell, out Number number)
    {
        number = default;
        var sign = cell is ['-', ..] ? -1 : 1;
        cell = sign < 0 ? cell[1..] : cell;
        var digits = 0L;
        var markAt = -1;
        if (cell.Length is 0 or > ExactDigits)
        {
            return false;
        }

        for (var i = 0; i < cell.Length; i++)
        {
            if (char.IsAsciiDigit(cell[i]))
            {
                digits = (digits * 10) + (cell[i] - '0');
            }
            else if (cell[i] is '.' or ',' && markAt < 0 && cell.Length > 1)
            {
                markAt = i;
            }
            else
            {
                return false;
            }
        }

        if (markAt < 0)
        {
            number = new(sign * digits);
            return true;
        }

        var decimals = cell.Length - 1 - markAt;
        var mayMarkThousands = decimals == 3 && markAt is >= 1 and <= 3 && cell[0] != '0';
        var value = mayMarkThousands ? sign * digits : sign * digits / PowersOfTen[decimals];
        number = new(value, cell[markAt], IsAmbiguous: mayMarkThousands);
        return true;
    }

    /// <summary>A number with thousands marks, an exponent, a currency, a unit or a footnote's mark.</summary>
    private static bool TryFormatted(ReadOnlySpan<char> cell, out Number number)
    {
        number = default;
        if (cell.Length > LongestCell || !cell.ContainsAnyInRange('0', '9'))
        {
            return false;
        }

        if (
            cell.Length > ExactDigits
            && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var precise)
        )
        {
            number = new(precise, cell.Contains('.') ? '.' : '\0');
            return Math.Abs(precise) < Largest;
        }

        if (Formatted().Match(cell.ToString()) is not { Success: true, Groups: var parts })
        {
            return false;
        }

        var sign = parts["minus"].Success ? "-" : "";
        if (!parts["exponent"].Success && TryPlain(sign + parts["body"].Value, out number))
        {
            return true;
        }

        var thousands = parts["thousands"].Value;
        var mark = parts["mark"].Value;
        var whole = string.Concat(parts["whole"].Value.Where(char.IsAsciiDigit));
        var invariant = $"{sign}0{whole}.{parts["fraction"].Value}0{parts["exponent"].Value}";
        var shownMark = (mark, thousands) switch
        {
            ([var written], _) => written,
            (_, ",") => '.',
            (_, ".") => ',',
            _ => '\0',
        };
        number = new(double.Parse(invariant, CultureInfo.InvariantCulture), shownMark);
        return (mark == "" || mark != thousands) && Math.Abs(number.Value) < Largest;
    }

    [GeneratedRegex(
        """
            ^(?=.*\d)
            (?:\+|(?<minus>-)|(?<minus>\()(?=[^a-z]*\)$))?     # Brackets are an accountant's minus.
            [ ]?[$€£]?[ ]?(?<minus>-)?
            (?<body>
              (?<whole>\d*)(?:(?<mark>[.,])(?<fraction>\d*))?
              |(?<whole>[1-9]\d{0,2}(?=(?<thousands>[., '_]))
                (?:\k<thousands>\d{2,3})*\k<thousands>\d{3})   # Groups of two allow for lakhs.
               (?:(?<mark>[.,])(?<fraction>\d*))?
            )
            (?<=[\d.])(?<exponent>e[-+]?\d{1,3})?
            (?:(?<=\(.*)\)|(?<minus>-))?
            [ ]?(?:[kmgt]?(?:wh?|va)|°[ ]?[cf]?|[%$€£])?       # A unit.
            [ ]?(?:[*†‡¹²³]+|\[\w{1,2}\]|\([a-z.]{1,12}\))?$   # A footnote's mark.
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Formatted();
}
