using System.CommandLine;
using System.CommandLine.Parsing;
using Forecasting.Cli.Running;

namespace Forecasting.Cli.Output;

/// <summary>Writes files beside their places and then moves them in, so that a failure leaves none half-written.</summary>
internal sealed class WholeFiles : IDisposable
{
    private readonly List<(string Draft, string Path)> _drafts = [];

    /// <summary>Refuses a path that could not be written, before any work is spent on its contents.</summary>
    public static void Check(string flag, string? path)
    {
        if (
            path is not null
            && (
                path.Length == 0
                || Directory.Exists(path)
                || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))
            )
        )
        {
            throw Invocation.Misuse($"{flag} {path} cannot be written. Name a file in a folder that exists.");
        }
    }

    /// <summary>Refuses a command line that would write over one of its own inputs, or twice to one file.</summary>
    public static void CheckApart(ParseResult parsed)
    {
        var files = parsed
            .CommandResult.Children.Select(given =>
                given switch
                {
                    OptionResult flag => (flag.Option.Name, Kind: flag.Option.HelpName, given.Tokens),
                    _ => (Name: "FILE", Kind: ((ArgumentResult)given).Argument.Name, given.Tokens),
                }
            )
            .Where(given => given.Kind?.Contains("FILE", StringComparison.Ordinal) == true)
            .SelectMany(given =>
                given
                    .Tokens.Where(token => token.Value is not ("" or "-"))
                    .Select(token => (given.Name, Path: token.Value))
            );
        foreach (
            var same in files
                .GroupBy(file => TargetOf(file.Path))
                .Where(same => same.Count() > 1 && !IsDevice(same.Key))
        )
        {
            if (
                same.LastOrDefault(file => file.Name is "--output" or "--report" or "--forecasts") is
                ({ } flag, var path)
            )
            {
                throw Invocation.Misuse(
                    $"{flag} {path} would overwrite a file that this command also reads or writes. Name another."
                );
            }
        }
    }

    public void Write(string path, Action<TextWriter> write)
    {
        using var writer = new StreamWriter(Create(path));
        write(writer);
    }

    public Stream Create(string path)
    {
        // A device such as /dev/null is written to, never replaced; a link keeps pointing where it did.
        var full = Path.GetFullPath(path);
        if (IsDevice(full))
        {
            return new FileStream(full, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        }

        var target = TargetOf(full);
        var draft = $"{target}.{Guid.NewGuid():N}.tmp";
        var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite);
        _drafts.Add((draft, target));
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
        }

        return stream;
    }

    public void Commit() => _drafts.ForEach(file => File.Move(file.Draft, file.Path, overwrite: true));

    public void Dispose() => _drafts.ForEach(file => File.Delete(file.Draft));

    private static bool IsDevice(string full) =>
        full.StartsWith("/dev/", StringComparison.Ordinal) && !full.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private static string TargetOf(string path) =>
        Path.GetFullPath(path) is var full && !IsDevice(full) && File.Exists(full)
            ? File.ResolveLinkTarget(full, returnFinalTarget: true)?.FullName ?? full
            : full;
}
