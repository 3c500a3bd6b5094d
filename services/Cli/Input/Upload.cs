using Forecasting.Series;
using Forecasting.V1;
using Google.Protobuf;
using Grpc.Core;

namespace Forecasting.Cli;

/// <summary>What Diagnostics made of a command's files.</summary>
/// <param name="Parts">The series that could be read, ready to be sent on.</param>
/// <param name="Findings">Among them an error for each series that could not.</param>
/// <param name="Files">How each file was understood.</param>
internal sealed record ReadResult(List<SeriesData> Parts, List<V1.Finding> Findings, List<FileAccount> Files);

/// <summary>Streams files to Diagnostics.</summary>
internal static class Upload
{
    private const int ChunkBytes = 1 << 20;

    public static async Task<ReadResult> ReadAsync(
        DiagnosticsService.DiagnosticsServiceClient diagnostics, ReadOptions options, IEnumerable<(string Path, FileRole Role)> files, CancellationToken cancellationToken)
    {
        using var call = diagnostics.StreamRead(cancellationToken: cancellationToken);
        await SendAsync(call.RequestStream, Requests(options, files), cancellationToken);
        var result = new ReadResult([], [], []);
        await foreach (var response in call.ResponseStream.ReadAllAsync(cancellationToken))
        {
            result.Files.AddRange(response.Files);
            result.Findings.AddRange(response.Findings);
            if (response.Part is { } part)
            {
                result.Parts.Add(part);
            }
        }

        return result;
    }

    /// <summary>Sends messages and closes the stream, stopping when the server has already answered.</summary>
    public static async Task SendAsync<T>(IClientStreamWriter<T> stream, IEnumerable<T> messages, CancellationToken cancellationToken)
    {
        try
        {
            foreach (var message in messages)
            {
                await stream.WriteAsync(message, cancellationToken);
            }

            await stream.CompleteAsync();
        }
        catch (RpcException)
        {
            // Reading the response gives the same failure, with its details.
        }
    }

    private static IEnumerable<StreamReadRequest> Requests(ReadOptions options, IEnumerable<(string Path, FileRole Role)> files)
    {
        yield return new() { Options = options };
        var buffer = new byte[ChunkBytes];
        foreach (var (path, role) in files)
        {
            using var stream = Open(path);
            yield return new() { Chunk = new() { Name = path == "-" ? "standard input" : path, Role = role } };
            while (stream.ReadAtLeast(buffer, ChunkBytes, throwOnEndOfStream: false) is > 0 and var count)
            {
                yield return new() { Chunk = new() { Content = ByteString.CopyFrom(buffer, 0, count) } };
            }
        }
    }

    private static Stream Open(string path)
    {
        try
        {
            // A spreadsheet that has the file open holds it for writing.
            return path == "-" ? Console.OpenStandardInput() : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new ForecastingException(
                "FILE_NOT_READABLE",
                Directory.Exists(path) ? $"{path} is a folder. Name the files in it."
                : File.Exists(path) ? $"{path} cannot be read: {error.Message}"
                : $"There is no file '{path}'. Check the path.");
        }
    }
}
