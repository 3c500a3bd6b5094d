using System.Text;
using Forecasting.Series.Problems;
using UtfUnknown;

namespace Forecasting.Diagnostics.Tables;

/// <summary>Chooses how bytes become text.</summary>
internal static class Encodings
{
    static Encodings() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>The likeliest encoding of the start of a file, by UTF.Unknown.</summary>
    /// <remarks>
    /// It ranks UTF-8 low where only a letter or two need it, and a start in ASCII may go on in UTF-8.
    /// </remarks>
    public static Encoding Detect(byte[] head)
    {
        var possible = (CharsetDetector.DetectFromBytes(head).Details ?? [])
            .Select(found => found.Encoding)
            .OfType<Encoding>();
        var likeliest = possible.OrderByDescending(encoding => encoding is UTF8Encoding);
        return likeliest.FirstOrDefault(encoding => encoding is not ASCIIEncoding, Encoding.UTF8);
    }

    /// <summary>The encoding that .NET knows by a name.</summary>
    public static Encoding Named(string name)
    {
        try
        {
            return Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            var message =
                $"There is no encoding '{name}'. Give a name such as utf-8, utf-16, windows-1252 or shift_jis.";
            throw new ForecastingException(Codes.UnknownEncoding, message) { Field = "options.encoding" };
        }
    }
}
