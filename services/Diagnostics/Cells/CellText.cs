using System.Text;

namespace Forecasting.Diagnostics.Cells;

/// <summary>Removes the differences between cells that only keyboards and exporters make.</summary>
internal static class CellText
{
    private const int LongestQuote = 60;

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> s_missingMarks = new HashSet<string>(
        [
            "",
            "-",
            "--",
            "---",
            ".",
            "..",
            "...",
            "…",
            "?",
            "*",
            ":",
            "x",
            "m",
            "na",
            "n/a",
            "n.a.",
            "n.a",
            "n/e",
            "n/d",
            "nd",
            "n.d.",
            "k.a.",
            "nan",
            "<na>",
            "null",
            "(null)",
            "none",
            "nil",
            "\\n",
            "missing",
            "no data",
            "not available",
            "unknown",
            "tbd",
            "(blank)",
            "#n/a",
            "#na",
            "#nv",
            "#value!",
            "#div/0!",
            "#ref!",
            "#num!",
            "#null!",
        ],
        StringComparer.OrdinalIgnoreCase
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool IsMissing(ReadOnlySpan<char> cell) => s_missingMarks.Contains(cell);

    /// <summary>
    /// Trims a cell, takes off a spreadsheet's text marks, and makes digits, spaces and dashes ASCII.
    /// </summary>
    public static ReadOnlySpan<char> Tidy(ReadOnlySpan<char> cell)
    {
        if (!Ascii.IsValid(cell))
        {
            cell = string.Concat(cell.ToString().Where(letter => !IsInvisible(letter)).Select(Plain));
        }

        // Nearly every cell starts with none of the marks below, and ends with no space.
        if (cell is [> '\'' and not '=', .., > ' '])
        {
            return cell;
        }

        return cell.Trim().Trim("\0\u001A") switch
        {
            ['=', '"', .. var inner, '"'] => inner,
            ['"', .. var inner, '"'] => inner.Trim(),
            ['\'', .. var inner, '\''] => inner.Trim(),
            ['\'', .. var inner] when inner is [(>= '0' and <= '9') or '=' or '+' or '-' or '@', ..] => inner,
            var trimmed => trimmed,
        };
    }

    /// <summary>A cell as a message quotes it: short, and on one line.</summary>
    public static string Quote(ReadOnlySpan<char> cell)
    {
        var start = cell[..Math.Min(cell.Length, LongestQuote)].ToString();
        var printable = string.Concat(
            start.Select(letter => char.IsControl(letter) || char.IsSurrogate(letter) ? ' ' : letter)
        );
        return cell.Length > LongestQuote ? $"'{printable}…'" : $"'{printable}'";
    }

    private static bool IsInvisible(char letter) =>
        letter is '\uFEFF' or '\u200B' or '\u200E' or '\u200F' or '\u061C' or (>= '\u202A' and <= '\u202E');

    private static char Plain(char letter) =>
        letter switch
        {
            '\u00A0' or '\u202F' or '\u2009' or '\u3000' => ' ',
            // Where a file is otherwise ASCII, a byte that cannot be read is a code page's non-breaking space.
            '\uFFFD' => ' ',
            '−' or '–' or '—' or '‑' => '-',
            >= '！' and <= '～' => (char)(letter - '！' + '!'),
            '٫' => '.',
            '٬' or '’' => '\'',
            _ => char.IsDigit(letter) ? (char)('0' + (int)char.GetNumericValue(letter)) : letter,
        };
}
