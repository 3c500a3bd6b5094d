using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Cli;

/// <summary><c>forecast diagnose</c>: how a file was read, and what its series are like.</summary>
internal sealed class DiagnoseCommand : CliCommand
{
    private readonly InputOptions _input = new();
    private readonly OutputOptions _output;
    private readonly ServerOptions _server;

    public DiagnoseCommand()
        : base("diagnose", "Show how a file was read, what is wrong with it, and how its load behaves.", "diagnose examples/tehran-annual-peak.csv")
    {
        _input.AddTo(this);
        (_output, _server) = (new(this), new(this));
    }

    public override async Task<int> RunAsync(Invocation invocation)
    {
        _output.Check(invocation);
        await using var connection = await _server.ConnectAsync(invocation);
        var (diagnostics, cancellation) = (connection.Client.Diagnostics, invocation.Cancellation);
        var read = await _input.ReadAsync(invocation.Parsed, diagnostics, Resolution.Unspecified, screenLoad: true, cancellation);

        using var call = diagnostics.StreamDiagnose(cancellationToken: cancellation);
        await Upload.SendAsync(call.RequestStream, read.Parts.Select(part => new StreamDiagnoseRequest { Part = part }), cancellation);
        var diagnoses = await call.ResponseStream.ReadAllAsync(cancellation).Select(response => response.Diagnosis).ToListAsync(cancellation);

        List<V1.Finding> findings =
            [.. read.Findings, .. diagnoses.SelectMany(diagnosis => diagnosis.Findings.Select(finding => new V1.Finding(finding) { SeriesId = diagnosis.Series.Id }))];
        var own = read.Findings.ToLookup(finding => finding.SeriesId);
        diagnoses.ForEach(diagnosis => diagnosis.Findings.AddRange(own[""].Concat(own[diagnosis.Series.Id])));
        return _output.Write(invocation, new(DiagnosisView.Facts(read.Files, findings, diagnoses), new DiagnoseResponse { Diagnoses = { diagnoses } })
        {
            Findings = findings,
            Drawn = DiagnosisView.Page(read.Files, diagnoses),
        });
    }
}
