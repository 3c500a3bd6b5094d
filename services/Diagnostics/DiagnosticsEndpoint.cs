using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Planning;
using Forecasting.Diagnostics.Profiles;
using Forecasting.Diagnostics.Weather.Feed;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Diagnostics;

/// <summary>The gRPC face of Diagnostics.</summary>
internal sealed partial class DiagnosticsEndpoint(Limits limits, StationFetcher fetcher)
    : DiagnosticsService.DiagnosticsServiceBase
{
    // These keep a message well under 4 MB.
    private const int FindingsPerMessage = 500;
    private const int AccountsPerMessage = 10;

    private const int UnaryBytes = 4_000_000;

    public override async Task StreamRead(
        IAsyncStreamReader<StreamReadRequest> requestStream,
        IServerStreamWriter<StreamReadResponse> responseStream,
        ServerCallContext context
    )
    {
        ReadOptions? options = null;
        var uploads = new Uploads(limits);
        await foreach (var request in requestStream.ReadAllAsync(context.CancellationToken))
        {
            options ??= request.Options;
            if (request.Chunk is { } chunk)
            {
                uploads.Add(chunk);
            }
        }

        var outcome = await Reader.ReadAsync(
            uploads.Files(),
            options ?? new(),
            limits,
            fetcher,
            context.CancellationToken
        );
        foreach (var response in Answers(outcome))
        {
            await responseStream.WriteAsync(response, context.CancellationToken);
        }
    }

    public override async Task<ReadResponse> Read(ReadRequest request, ServerCallContext context)
    {
        var uploads = new Uploads(limits);
        foreach (var file in request.Files)
        {
            uploads.Add(file);
        }

        var outcome = await Reader.ReadAsync(
            uploads.Files(),
            request.Options ?? new(),
            limits,
            fetcher,
            context.CancellationToken
        );
        var response = new ReadResponse();
        var bytes = 0L;
        foreach (var answer in Answers(outcome))
        {
            bytes += answer.CalculateSize();
            CheckFits(bytes, nameof(StreamRead));
            response.Files.AddRange(answer.Files);
            response.Findings.AddRange(answer.Findings);
            response.Memberships.AddRange(answer.Memberships);
            if (answer.Assumptions is not null)
            {
                response.Assumptions ??= new();
                response.Assumptions.MergeFrom(answer.Assumptions);
            }

            if (answer.Part is not null)
            {
                response.Parts.Add(answer.Part);
            }
        }

        return response;
    }

    public override async Task StreamDiagnose(
        IAsyncStreamReader<StreamDiagnoseRequest> requestStream,
        IServerStreamWriter<StreamDiagnoseResponse> responseStream,
        ServerCallContext context
    )
    {
        var assembler = new SeriesAssembler(limits);
        await foreach (var request in requestStream.ReadAllAsync(context.CancellationToken))
        {
            assembler.Add(request.Part ?? new());
        }

        foreach (var series in assembler.Build())
        {
            await responseStream.WriteAsync(
                new() { Diagnosis = Diagnoses.Of(series.AtLeastHourly()) },
                context.CancellationToken
            );
        }
    }

    public override Task<DiagnoseResponse> Diagnose(DiagnoseRequest request, ServerCallContext context)
    {
        var response = new DiagnoseResponse();
        var bytes = 0L;
        foreach (var series in SeriesAssembler.Assemble(request.Parts, limits))
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            response.Diagnoses.Add(Diagnoses.Of(series.AtLeastHourly()));
            bytes += response.Diagnoses[^1].CalculateSize();
            CheckFits(bytes, nameof(StreamDiagnose));
        }

        return Task.FromResult(response);
    }

    private static void CheckFits(long bytes, string streamedForm)
    {
        if (bytes > UnaryBytes)
        {
            throw new ForecastingException(
                Codes.ResponseTooLarge,
                $"The answer would pass 4 MB, which is more than a client takes in one message. Call {streamedForm}.",
                Fault.LimitExceeded
            );
        }
    }

    private static IEnumerable<StreamReadResponse> Answers(ReadOutcome outcome)
    {
        foreach (var files in outcome.Files.Chunk(AccountsPerMessage))
        {
            yield return new() { Files = { files } };
        }

        foreach (var findings in outcome.Findings.Chunk(FindingsPerMessage))
        {
            yield return new() { Findings = { findings.Select(found => found.Finding.ToContract(found.Id)) } };
        }

        foreach (var part in AssumptionParts.Of(outcome.Assumptions))
        {
            yield return new() { Assumptions = part };
        }

        foreach (var part in outcome.Stations)
        {
            yield return new() { Part = part };
        }

        foreach (var rows in outcome.Memberships.Chunk(AssumptionParts.RowsPerMessage))
        {
            yield return new() { Memberships = { rows } };
        }

        foreach (var read in outcome.Series)
        {
            foreach (var part in read.Series.ToParts())
            {
                yield return new() { Part = WithPeakTimes(part, read) };
            }
        }
    }

    private static SeriesData WithPeakTimes(SeriesData part, ReadSeries read)
    {
        foreach (var year in part.Years)
        {
            year.PeakTime = read.PeakTimes.TryGetValue(year.Year, out var time) ? time.ToContract() : null;
        }

        return part;
    }
}
