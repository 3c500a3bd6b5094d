using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Layouts;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Problems;
using nietras.SeparatedValues;

namespace Forecasting.Diagnostics.Tables;

/// <summary>Opens delimited text, finding its encoding and separator from its first lines.</summary>
internal static partial class TextTable
{
    private const int HeadBytes = 1 << 17;

    /// <summary>In order of preference: a comma may also be a decimal or thousands mark.</summary>
    private static readonly (char Mark, string Name)[] Separators =
    [
        ('\t', "tabs"),
        (';', "semicolons"),
        ('|', "bars"),
        (',', "commas"),
        ('،', "commas"),
    ];

    public static Table Open(SourceFile file)
    {
        var head = file.Head(HeadBytes);
        var encoding = FindEncoding(head);
        var text = encoding.GetString(head).TrimStart('\uFEFF');
        if (
            text.TrimEnd('\0').Contains('\0', StringComparison.Ordinal)
            || text.TrimStart()
                is ['<', '?' or '!' or 'h' or 'H', ..]
                    or ['{', ..]
                    or ['[', '{' or '\n' or '\r', ..]
                    or ['%', 'P', 'D', 'F', ..]
        )
        {
            throw new ForecastingException(
                Codes.UnsupportedFormat,
                $"{file.Name} is neither delimited text nor a workbook. Save it as CSV or xlsx."
            );
        }

        var lines = text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !string.IsNullOrWhiteSpace(line))
            .Take(400)
            .ToList();

        // A mark that the header lacks is part of a name, as in BZN|DE.
        var headers = lines.Take(20).Where(line => !DigitPair().IsMatch(line)).ToList();
        bool IsInNames(char mark) =>
            headers.Exists(line => line.AsSpan().Count(',') > 1)
            && !headers.Exists(line => line.Contains(mark, StringComparison.Ordinal));
        var shares = Separators
            .Select(separator => Agreement(lines, separator.Mark) / (IsInNames(separator.Mark) ? 2 : 1))
            .ToList();
        var (mark, name) = Separators[shares.FindIndex(share => share >= 0.7 * shares.Max())];
        StreamReader Text() => new(file.Open(), encoding, detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16);
        string Format(string separators) => $"{encoding.WebName.ToUpperInvariant()} text separated by {separators}";

        if (
            shares.Max() < 0.3
            && lines.Count(line => line.Trim().Contains(' ', StringComparison.Ordinal)) > shares.Max() * lines.Count
        )
        {
            return new(file.Name, Format("spaces"), ' ', () => new ListedRows(Spaced(Text, file)));
        }

        // A quote that opens no cell is an inch mark or a slip, and must not swallow the lines after it.
        var hasQuotedCells =
            lines.Exists(line => line.Split(mark).Any(cell => cell.TrimStart().StartsWith('"')))
            || !text.Contains('"', StringComparison.Ordinal);
        return mark < 128
            ? new(file.Name, Format(name), mark, () => new DelimitedRows(Text(), mark, hasQuotedCells, file))
            : new(file.Name, Format(name), mark, () =>
                new ListedRows(Lines(Text, file).Select(line => line.Split(mark)))
            );
    }

    private static Encoding FindEncoding(byte[] head)
    {
        switch (head)
        {
            case [0xFF, 0xFE, 0, 0, ..]:
                return Encoding.UTF32;
            case [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..]:
                return Encoding.Unicode;
            case [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..]:
                return Encoding.BigEndianUnicode;
        }

        var whole =
            head.Length < HeadBytes
                ? head
                : head.AsSpan(0, head.AsSpan().LastIndexOfAnyInRange((byte)0, (byte)127) + 1);
        if (Utf8.IsValid(whole))
        {
            return Encoding.UTF8;
        }

        // Code pages cannot be told apart by their bytes, only by whether the header comes out as words.
        static Encoding Page(int number) => CodePagesEncodingProvider.Instance.GetEncoding(number)!;
        return Array.Find([Page(1256), Page(1251), Page(932), Page(936), Page(949)], page =>
            ColumnName.HasForeignWord(page.GetString(head, 0, Math.Min(head.Length, 2000)))
        ) ?? Page(1252);
    }

    /// <summary>The share of lines that hold the usual number of a mark, or one more or fewer.</summary>
    private static double Agreement(List<string> lines, char mark)
    {
        var counts = lines
            .Select(line => Quoted().Replace(line, "").AsSpan().Count(mark))
            .Where(count => count > 0)
            .ToList();
        var usual = counts.Count == 0 ? 0 : counts.CountBy(count => count).MaxBy(group => group.Value).Key;
        return counts.Count(count => Math.Abs(count - usual) <= 1) / Math.Max(1.0, lines.Count);
    }

    private static IEnumerable<string[]> Spaced(Func<StreamReader> open, SourceFile file)
    {
        var aligned = Lines(open, file)
            .Take(100)
            .CountBy(line => line.Trim().Contains("  ", StringComparison.Ordinal))
            .MaxBy(group => group.Value)
            .Key;
        var header = 0;
        foreach (var line in Lines(open, file))
        {
            var cells = (aligned ? WideCell() : Word()).Matches(line).Select(match => match.Value.Trim('"')).ToArray();
            header = line.Any(char.IsAsciiDigit) ? header : cells.Length;

            // One header over a stamp that has a space in it.
            yield return cells.Length == header + 1 && cells is [var date, [_, _, ':', ..] or [_, ':', ..], ..]
                ? [$"{date} {cells[1]}", .. cells[2..]]
                : cells;
        }
    }

    private static IEnumerable<string> Lines(Func<StreamReader> open, SourceFile file)
    {
        // Sep is used for its bound on the length of a line, and the cells that it makes are joined again.
        using var rows = new DelimitedRows(open(), '~', hasQuotedCells: false, file);
        while (rows.Next())
        {
            yield return string.Join('~', rows.ToArray());
        }
    }

    [GeneratedRegex(@"\d\d")]
    private static partial Regex DigitPair();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\S+(?: \S+)*")]
    private static partial Regex WideCell();

    private sealed class DelimitedRows : Rows
    {
        private readonly SepReader reader;
        private readonly SourceFile file;

        public DelimitedRows(TextReader text, char separator, bool hasQuotedCells, SourceFile file)
        {
            this.file = file;
            var options = new SepReaderOptions(new Sep(separator))
            {
                HasHeader = false,
                DisableColCountCheck = true,
                DisableQuotesParsing = !hasQuotedCells,
                Unescape = hasQuotedCells,
            };
            try
            {
                reader = options.From(text);
            }
            catch (NotSupportedException)
            {
                throw Endless();
            }
        }

        public override bool Next()
        {
            try
            {
                if (!reader.MoveNext())
                {
                    return false;
                }
            }
            catch (NotSupportedException)
            {
                throw Endless();
            }

            // Sep reads the first row ahead, and then reports the line after it.
            var row = reader.Current;
            (Number, Count) = (Number == 0 ? 1 : row.LineNumberFrom, row.ColCount);
            if (row.LineNumberToExcl - row.LineNumberFrom > 1 && SwallowedRow().IsMatch(row.Span))
            {
                throw new ForecastingException(
                    Codes.UnclosedQuote,
                    $"{file.Name}, row {Number}: a quote is opened and runs over the rows below. Close or remove it."
                );
            }

            return true;
        }

        public override void Dispose() => reader.Dispose();

        protected override ReadOnlySpan<char> Raw(int column) => reader.Current[column].Span;

        private ForecastingException Endless() =>
            new(
                Codes.RowTooLong,
                $"{file.Name}, row {Number + 1}: the row runs on for millions of characters. Look for a quote that is not closed."
            );
    }

    [GeneratedRegex(@"[\r\n][^\r\n""]*\d[,;\t|]-?\d")]
    private static partial Regex SwallowedRow();
}
