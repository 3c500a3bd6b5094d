using System.Text;
using System.Text.RegularExpressions;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Tables;

/// <summary>Opens delimited text, finding its separator from its first lines.</summary>
internal sealed partial class TextTable
{
    private const int HeadLength = 1 << 17;
    private const int BufferLength = 1 << 16;
    private const int LinesJudged = 400;
    private const int HeaderLines = 20;

    /// <summary>A preferred separator wins if it fits at least this well, against the best.</summary>
    private const double NearlyBest = 0.7;

    /// <summary>With no separator that fits this share of the lines, spaces are tried.</summary>
    private const double LeastFit = 0.3;

    /// <summary>In order of preference: a comma may also be a decimal or thousands mark.</summary>
    private static readonly (char Mark, string Name)[] s_separators =
    [
        ('\t', "tabs"),
        (';', "semicolons"),
        ('|', "bars"),
        (',', "commas"),
        ('،', "commas"),
    ];

    private readonly SourceFile _file;
    private readonly Encoding _encoding;

    private TextTable(SourceFile file, Encoding encoding)
    {
        _file = file;
        _encoding = encoding;
    }

    /// <param name="file">The file.</param>
    /// <param name="given">The caller's encoding, or null to have it detected.</param>
    public static Table Open(SourceFile file, Encoding? given)
    {
        var encoding = given ?? Encodings.Detect(file.Head(HeadLength));
        var text = new TextTable(file, encoding);
        var head = text.Head();
        var isUnicode = encoding is UTF8Encoding or UnicodeEncoding or UTF32Encoding;
        var isDoubtful = head.Contains('\uFFFD', StringComparison.Ordinal) || (given is null && !isUnicode);
        return text.ToTable(head) with { DoubtfulEncoding = isDoubtful ? encoding.WebName : null };
    }

    /// <summary>The share of lines that hold the usual number of a mark, or one more or fewer.</summary>
    private static double Fit(List<string> lines, char mark)
    {
        var counts = lines
            .Select(line => Quoted().Replace(line, "").AsSpan().Count(mark))
            .Where(count => count > 0)
            .ToList();
        if (counts.Count == 0)
        {
            return 0;
        }

        var usual = counts.CountBy(count => count).MaxBy(group => group.Value).Key;
        var share = counts.Count(count => Math.Abs(count - usual) <= 1) / (double)lines.Count;

        // A mark that a header with commas lacks is likelier part of a name, as in BZN|DE.
        var headers = lines.Take(HeaderLines).Where(line => !DigitPair().IsMatch(line)).ToList();
        var headerHasCommas = headers.Exists(line => line.AsSpan().Count(',') > 1);
        var headerHasMark = headers.Exists(line => line.Contains(mark, StringComparison.Ordinal));
        return headerHasCommas && !headerHasMark ? share / 2 : share;
    }

    /// <summary>Markup, JSON, PDF, or the control characters of a binary file.</summary>
    [GeneratedRegex(@"^\s*(<[?!hH]|\{|\[[{\r\n]|%PDF)|[\x01-\x08].{0,3}[\x01-\x08]")]
    private static partial Regex AnotherFormat();

    [GeneratedRegex(@"\d\d")]
    private static partial Regex DigitPair();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\S+(?: \S+)*")]
    private static partial Regex WideCell();

    private TextWithoutNuls OpenText() =>
        new(new StreamReader(_file.Open(), _encoding, detectEncodingFromByteOrderMarks: true, BufferLength));

    private string Head()
    {
        using var text = OpenText();
        var head = new char[HeadLength];
        return new string(head, 0, text.ReadBlock(head)).TrimStart('\uFEFF');
    }

    private Table ToTable(string head)
    {
        if (AnotherFormat().IsMatch(head))
        {
            throw new ForecastingException(
                Codes.UnsupportedFormat,
                $"{_file.Name} is neither delimited text nor a workbook. Save it as CSV or xlsx. "
                    + "If it is text in an unusual encoding, name that with `encoding`."
            );
        }

        var lines = head.Split('\r', '\n').Where(line => !string.IsNullOrWhiteSpace(line)).Take(LinesJudged).ToList();
        var fits = Array.ConvertAll(s_separators, separator => Fit(lines, separator.Mark));
        var bestFit = fits.Max();
        var spacedLines = lines.Count(line => line.Trim().Contains(' ', StringComparison.Ordinal));
        if (bestFit < LeastFit && spacedLines > bestFit * lines.Count)
        {
            return Separated(' ', "spaces", () => new ListedRows(SpacedRows()));
        }

        var (mark, name) = s_separators[Array.FindIndex(fits, fit => fit >= NearlyBest * bestFit)];
        if (!char.IsAscii(mark))
        {
            return Separated(mark, name, () => new ListedRows(Lines().Select(line => line.Split(mark))));
        }

        // A quote that opens no cell is an inch mark or a slip, and must not take in the lines after it.
        var opensCell = lines.SelectMany(line => line.Split(mark)).Any(cell => cell.TrimStart().StartsWith('"'));
        var hasQuotedCells = opensCell || !head.Contains('"', StringComparison.Ordinal);
        return Separated(mark, name, () => new DelimitedRows(OpenText(), mark, hasQuotedCells, _file.Name));
    }

    private Table Separated(char mark, string name, Func<Rows> open) =>
        new(_file.Name, $"{_encoding.WebName.ToUpperInvariant()} text separated by {name}", mark, open);

    private IEnumerable<string[]> SpacedRows()
    {
        // In aligned columns, a single space lies inside a cell.
        var isPadded = Lines().Take(100).CountBy(line => line.Trim().Contains("  ", StringComparison.Ordinal));
        var cellPattern = isPadded.MaxBy(group => group.Value).Key ? WideCell() : Word();
        var headerWidth = 0;
        foreach (var line in Lines())
        {
            var cells = cellPattern.Matches(line).Select(match => match.Value.Trim('"')).ToArray();
            if (!line.Any(char.IsAsciiDigit))
            {
                headerWidth = cells.Length;
            }

            // One header may stand over a date and a time of day.
            var secondIsClock = cells is [_, [_, _, ':', ..] or [_, ':', ..], ..];
            yield return secondIsClock && cells.Length == headerWidth + 1
                ? [$"{cells[0]} {cells[1]}", .. cells[2..]]
                : cells;
        }
    }

    /// <summary>
    /// Whole lines, through Sep because <see cref="TextReader.ReadLine"/> puts no bound on their length.
    /// </summary>
    private IEnumerable<string> Lines()
    {
        using var rows = new DelimitedRows(OpenText(), '\t', hasQuotedCells: false, _file.Name);
        while (rows.Next())
        {
            yield return rows.Line;
        }
    }
}
