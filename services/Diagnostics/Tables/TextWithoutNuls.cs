namespace Forecasting.Diagnostics.Tables;

/// <summary>Text without its NUL characters, with which some programs pad a file or each of its letters.</summary>
internal sealed class TextWithoutNuls(TextReader text) : TextReader
{
    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        while (text.Read(buffer) is > 0 and var count)
        {
            if (!buffer[..count].Contains('\0'))
            {
                return count;
            }

            var kept = buffer[..count].ToString().Replace("\0", "", StringComparison.Ordinal);
            kept.CopyTo(buffer);
            if (kept.Length > 0)
            {
                return kept.Length;
            }
        }

        return 0;
    }

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }
}
