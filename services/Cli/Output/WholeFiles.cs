using System.CommandLine;
using System.CommandLine.Parsing;
using Forecasting.Cli.Running;

namespace Forecasting.Cli.Output;

/// <summary>
/// Writes files beside their places and then moves them in, so that a failure leaves none half-written.
/// </summary>
internal sealed class WholeFiles : IDisposable
{
    private readonly List<(string Draft, string Path)> _drafts = [];

    /// <summary>Refuses a path that could not be written, before any work is spent on its contents.</summary>
    public static void Check(string flag, string? path)
    {
        if (path is not null && !CanBeWritten(path))
        {
            throw Invocation.Misuse($"{flag} {path} cannot be written. Name a file in a folder that exists.");
        }
    }

    /// <summary>Refuses a command line that would write over one of its own inputs, or twice to one file.</summary>
    public static void CheckApart(ParseResult parsed)
    {
        var uses = parsed.CommandResult.Children.SelectMany(FilesNamedBy).GroupBy(file => TargetOf(file.Path));
        foreach (var sameFile in uses.Where(same => same.Count() > 1 && !IsDevice(same.Key)))
        {
            var (flag, path) = sameFile.LastOrDefault(file => file.Flag is "--output" or "--report" or "--forecasts");
            if (flag is not null)
            {
                throw Invocation.Misuse(
                    $"{flag} {path} would overwrite a file that this command also reads or writes. Name another."
                );
            }
        }
    }

    /// <summary>Writes all of the files, or none.</summary>
    public static async Task WriteAsync(IEnumerable<OutputFile> files)
    {
        using var drafts = new WholeFiles();
        foreach (var file in files)
        {
            await using var stream = drafts.Create(file.Path);
            await file.WriteAsync(stream);
        }

        drafts.Commit();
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

    private static bool CanBeWritten(string path) =>
        path.Length > 0 && !Directory.Exists(path) && Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)));

    /// <summary>The paths given to a flag or an operand whose help says that it takes a FILE.</summary>
    private static IEnumerable<(string Flag, string Path)> FilesNamedBy(SymbolResult given)
    {
        var flag = (given as OptionResult)?.Option;
        var valueName = flag is null ? ((ArgumentResult)given).Argument.Name : flag.HelpName ?? "";
        if (!valueName.Contains("FILE", StringComparison.Ordinal))
        {
            return [];
        }

        var paths = given.Tokens.Select(token => token.Value).Where(path => path is not ("" or "-"));
        return paths.Select(path => (flag?.Name ?? valueName, path));
    }

    private static string TargetOf(string path)
    {
        var full = Path.GetFullPath(path);
        if (IsDevice(full) || !File.Exists(full))
        {
            return full;
        }

        return File.ResolveLinkTarget(full, returnFinalTarget: true)?.FullName ?? full;
    }
}
