using System.Text.RegularExpressions;
using Forecasting.Series.Problems;
using nietras.SeparatedValues;

namespace Forecasting.Diagnostics.Tables;

/// <summary>The rows of delimited text, as Sep reads them. It refuses a row of millions of characters.</summary>
internal sealed partial class DelimitedRows : Rows
{
    private readonly SepReader _reader;
    private readonly string _fileName;

    public DelimitedRows(TextReader text, char separator, bool hasQuotedCells, string fileName)
    {
        _fileName = fileName;
        var options = new SepReaderOptions(new Sep(separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableQuotesParsing = !hasQuotedCells,
            Unescape = hasQuotedCells,
        };
        try
        {
            _reader = options.From(text);
        }
        catch (NotSupportedException)
        {
            throw TooLong();
        }
    }

    /// <summary>The whole row as it was written.</summary>
    public string Line => _reader.Current.Span.ToString();

    public override bool Next()
    {
        try
        {
            if (!_reader.MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException)
        {
            throw TooLong();
        }

        // Sep reads the first row ahead, and then reports the line after it.
        var row = _reader.Current;
        Number = Number == 0 ? 1 : row.LineNumberFrom;
        Count = row.ColCount;
        var spansLines = row.LineNumberToExcl - row.LineNumberFrom > 1;
        if (spansLines && DataRowInsideQuotes().IsMatch(row.Span))
        {
            throw new ForecastingException(
                Codes.UnclosedQuote,
                $"{_fileName}, row {Number}: a quote is opened and runs over the rows below. Close or remove it."
            );
        }

        return true;
    }

    public override void Dispose() => _reader.Dispose();

    protected override ReadOnlySpan<char> Raw(int column) => _reader.Current[column].Span;

    [GeneratedRegex(@"[\r\n][^\r\n""]*\d[,;\t|]-?\d")]
    private static partial Regex DataRowInsideQuotes();

    private ForecastingException TooLong() =>
        new(
            Codes.RowTooLong,
            $"{_fileName}, row {Number + 1}: the row runs on for millions of characters. "
                + "Look for a quote that is not closed."
        );
}
