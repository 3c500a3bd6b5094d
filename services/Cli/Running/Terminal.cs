using System.Text;
using Forecasting.Cli.Output;

namespace Forecasting.Cli.Running;

/// <summary>
/// Where a command writes: results to <see cref="Out"/>, progress and findings to <see cref="Error"/>.
/// </summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error)
{
    /// <summary>Whether a person, rather than a pipe, reads the results.</summary>
    public bool ShowsOut { get; init; }

    public bool ShowsError { get; init; }

    public static Terminal OfProcess()
    {
        Console.OutputEncoding = new UTF8Encoding(false);
        return new(
            new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false), 1 << 16)
            {
                AutoFlush = !Console.IsOutputRedirected,
            },
            Console.Error
        )
        {
            ShowsOut = !Console.IsOutputRedirected,
            ShowsError = !Console.IsErrorRedirected,
        };
    }

    /// <summary>Users' text without the control characters that would drive a terminal.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;

    /// <summary>Writes a line such as <c>warning: ...</c> to standard error, with flags in place of fields.</summary>
    public void Say(string kind, string message) => Error.WriteLine($"{kind}: {Printable(FlagWording.Of(message))}");
}
