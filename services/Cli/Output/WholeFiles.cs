namespace Forecasting.Cli;

/// <summary>Writes files beside their places and then moves them in, so that a failure leaves none half-written.</summary>
internal sealed class WholeFiles : IDisposable
{
    private readonly List<(string Draft, string Path)> _drafts = [];

    /// <summary>Refuses a path that could not be written, before any work is spent on its contents.</summary>
    public static void Check(string flag, string? path)
    {
        if (path is not null && (path.Length == 0 || Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))))
        {
            throw Invocation.Misuse($"{flag} {path} cannot be written. Name a file in a folder that exists.");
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
        if (full.StartsWith("/dev/", StringComparison.Ordinal) && !full.StartsWith("/dev/shm/", StringComparison.Ordinal))
        {
            return new FileStream(full, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        }

        var target = File.Exists(full) ? File.ResolveLinkTarget(full, returnFinalTarget: true)?.FullName ?? full : full;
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
}
