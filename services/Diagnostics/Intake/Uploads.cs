using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Diagnostics.Intake;

/// <summary>
/// Gathers chunks into files, within the limit on their size, which holds for all of a request's files together.
/// </summary>
internal sealed class Uploads(Limits limits)
{
    private const int MostFiles = 20_000;
    private const int LongestName = 300;

    private readonly List<Upload> _files = [];
    private long _size;

    public void Add(FileChunk chunk)
    {
        if (chunk.Name != "" || _files.Count == 0)
        {
            _files.Add(Start(chunk));
        }

        _size += chunk.Content.Length;
        if (_size > limits.FileBytes)
        {
            throw Limits.Exceeded(
                nameof(Limits.FileBytes),
                limits.FileBytes,
                $"With {_files[^1].Name}, the upload has too many bytes"
            );
        }

        if (!chunk.Content.IsEmpty)
        {
            _files[^1].Chunks.Add(chunk.Content.Memory);
        }
    }

    /// <summary>Each file's chunks are let go as it is joined, so the files can be taken only once.</summary>
    public IEnumerable<SourceFile> Files() => _files.Select(Join);

    private static SourceFile Join(Upload file)
    {
        var content = GC.AllocateUninitializedArray<byte>(file.Chunks.Sum(chunk => chunk.Length));
        var filled = 0;
        foreach (var chunk in file.Chunks)
        {
            chunk.CopyTo(content.AsMemory(filled));
            filled += chunk.Length;
        }

        file.Chunks.Clear();
        return SourceFile.Of(file.Name, file.Role, content);
    }

    private Upload Start(FileChunk chunk)
    {
        var name = chunk.Name.Length switch
        {
            0 => "the file",
            > LongestName => $"…{chunk.Name[^LongestName..]}",
            _ => chunk.Name,
        };
        if (_files.Count >= MostFiles || !Enum.IsDefined(chunk.Role))
        {
            throw new ForecastingException(
                Codes.InvalidFile,
                $"{name} has an unknown role, or is past {MostFiles:N0} files. "
                    + "Only a file's first chunk carries its name."
            );
        }

        return new(name, chunk.Role == FileRole.Unspecified ? FileRole.Load : chunk.Role, []);
    }

    private sealed record Upload(string Name, FileRole Role, List<ReadOnlyMemory<byte>> Chunks);
}
