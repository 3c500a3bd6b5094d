using System.Security.Cryptography;
using Forecasting.Client;
using Forecasting.Series.Problems;
using Forecasting.V1;
using Google.Protobuf;

namespace Forecasting.Cli.Input;

/// <summary>Streams files to Diagnostics.</summary>
internal static class Upload
{
    private const int ChunkBytes = 1 << 20;

    public static async Task<ReadResult> ReadAsync(
        ForecastingClient client,
        ReadOptions options,
        IEnumerable<(string Path, FileRole Role)> files,
        CancellationToken cancellationToken
    )
    {
        List<(string Name, string Sha256)> hashes = [];
        var read = await client.ReadFilesAsync(
            options,
            files.SelectMany(file => Chunks(file.Path, file.Role)),
            cancellationToken
        );
        return new([.. read.Parts.Where(part => part.Station is null)], [.. read.Findings], [.. read.Files], hashes)
        {
            Options = options,
            Stations = [.. read.Parts.Where(part => part.Station is not null)],
            Assumptions = read.Assumptions ?? new(),
            Memberships = read.Memberships,
        };

        IEnumerable<FileChunk> Chunks(string path, FileRole role)
        {
            using var stream = Open(path);
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            var name = path == "-" ? "standard input" : path;
            var buffer = new byte[ChunkBytes];
            yield return new() { Name = name, Role = role };
            while (stream.ReadAtLeast(buffer, ChunkBytes, throwOnEndOfStream: false) is > 0 and var count)
            {
                hash.AppendData(buffer, 0, count);
                yield return new() { Content = ByteString.CopyFrom(buffer, 0, count) };
            }

            hashes.Add((name, Convert.ToHexStringLower(hash.GetCurrentHash())));
        }
    }

    private static Stream Open(string path)
    {
        try
        {
            // A spreadsheet that has the file open holds it for writing.
            return path == "-"
                ? Console.OpenStandardInput()
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new ForecastingException(Codes.FileNotReadable, WhyUnreadable(path, error));
        }
    }

    private static string WhyUnreadable(string path, Exception error)
    {
        if (Directory.Exists(path))
        {
            return $"{path} is a folder. Name the files in it.";
        }

        return File.Exists(path)
            ? $"{path} cannot be read: {error.Message}"
            : $"There is no file '{path}'. Check the path.";
    }
}
