using Forecasting.V1;
using Google.Protobuf;
using Grpc.Core;

namespace Forecasting.Client;

public sealed partial class ForecastingClient
{
    /// <summary>
    /// Turns files of any size into series that can be uploaded, trained on or diagnosed as they are.
    /// </summary>
    /// <param name="options">
    /// How to read. Set <c>DeferScreening</c> when the series go to Trainer or Serving, which screen at each origin.
    /// </param>
    /// <param name="files">Whole files, or pieces: one without a name continues the file before it.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <exception cref="ForecastingRpcException">The files could not be read.</exception>
    public async Task<ReadResponse> ReadFilesAsync(
        ReadOptions options,
        IEnumerable<FileChunk> files,
        CancellationToken cancellationToken = default
    )
    {
        var requests = files
            .SelectMany(Pieces)
            .Select(piece => new StreamReadRequest { Chunk = piece })
            .Prepend(new() { Options = options });
        var responses = await ExchangeAsync(
                token => Diagnostics.StreamRead(cancellationToken: token),
                requests,
                cancellationToken
            )
            .ConfigureAwait(false);
        var assumptions = new Assumptions();
        foreach (var response in responses)
        {
            assumptions.MergeFrom(response.Assumptions);
        }

        return new()
        {
            Assumptions = assumptions.CalculateSize() > 0 ? assumptions : null,
            Files = { responses.SelectMany(response => response.Files) },
            Memberships = { responses.SelectMany(response => response.Memberships) },
            Findings = { responses.SelectMany(response => response.Findings) },
            Parts = { responses.Select(response => response.Part).OfType<SeriesData>() },
        };
    }

    /// <summary>Describes series of any size.</summary>
    /// <param name="data">The series.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <exception cref="ForecastingRpcException">The series were refused.</exception>
    public async Task<DiagnoseResponse> DiagnoseAsync(
        IEnumerable<SeriesData> data,
        CancellationToken cancellationToken = default
    )
    {
        var requests = SeriesDataParts.Cut(data).Select(part => new StreamDiagnoseRequest { Part = part });
        var responses = await ExchangeAsync(
                token => Diagnostics.StreamDiagnose(cancellationToken: token),
                requests,
                cancellationToken
            )
            .ConfigureAwait(false);
        return new() { Diagnoses = { responses.Select(response => response.Diagnosis) } };
    }

    private static IEnumerable<FileChunk> Pieces(FileChunk file)
    {
        var bytes = file.Content.Memory;
        var size = SeriesDataParts.PartBytes;
        for (var start = 0; start == 0 || start < bytes.Length; start += size)
        {
            var content = UnsafeByteOperations.UnsafeWrap(bytes.Slice(start, Math.Min(size, bytes.Length - start)));
            yield return start == 0
                ? new()
                {
                    Name = file.Name,
                    Role = file.Role,
                    Content = content,
                }
                : new() { Content = content };
        }
    }

    /// <summary>
    /// Sends a whole stream, then reads the answers. It is tried once, since the source may be a pipe.
    /// </summary>
    private static ValueTask<List<TResponse>> ExchangeAsync<TRequest, TResponse>(
        Func<CancellationToken, AsyncDuplexStreamingCall<TRequest, TResponse>> open,
        IEnumerable<TRequest> requests,
        CancellationToken cancellation
    )
    {
        return Resilience.RunAsync(Polly.ResiliencePipeline.Empty, Attempt, cancellation);

        async ValueTask<List<TResponse>> Attempt(CancellationToken attempt)
        {
            using var call = open(attempt);
            await SendAllAsync(call.RequestStream, requests, attempt).ConfigureAwait(false);
            return await call.ResponseStream.ReadAllAsync(attempt).ToListAsync(attempt).ConfigureAwait(false);
        }
    }
}
