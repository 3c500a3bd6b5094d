using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Diagnostics.Intake;

/// <summary>Gathers chunks into files, within the limit on their size, which holds for all of a request's files together.</summary>
internal sealed class Uploads(Limits limits)
{
    private const int MostFiles = 20_000;
    private const int LongestName = 300;

    private readonly List<(string Name, FileRole Role, List<ReadOnlyMemory<byte>> Chunks)> files = [];
    private long size;

    public void Add(FileChunk chunk)
    {
        if (chunk.Name != "" || files.Count == 0)
        {
            var name =
                chunk.Name == "" ? "the file"
                : chunk.Name.Length > LongestName ? "…" + chunk.Name[^LongestName..]
                : chunk.Name;
            files.Add(
                files.Count < MostFiles && Enum.IsDefined(chunk.Role)
                    ? (name, chunk.Role == FileRole.Unspecified ? FileRole.Load : chunk.Role, [])
                    : throw new ForecastingException(
                        Codes.InvalidFile,
                        $"{name} has an unknown role, or is past {MostFiles:N0} files. Only a file's first chunk carries its name."
                    )
            );
        }

        if ((size += chunk.Content.Length) > limits.FileBytes)
        {
            throw Limits.Exceeded(
                nameof(Limits.FileBytes),
                limits.FileBytes,
                $"With {files[^1].Name}, the upload has too many bytes"
            );
        }

        if (!chunk.Content.IsEmpty)
        {
            files[^1].Chunks.Add(chunk.Content.Memory);
        }
    }

    public IEnumerable<SourceFile> Files() =>
        files.Select(file =>
        {
            var (content, at) = (GC.AllocateUninitializedArray<byte>(file.Chunks.Sum(chunk => chunk.Length)), 0);
            foreach (var chunk in file.Chunks)
            {
                chunk.CopyTo(content.AsMemory(at));
                at += chunk.Length;
            }

            file.Chunks.Clear();
            return SourceFile.Of(file.Name, file.Role, content);
        });
}
