using Forecasting.Cli.Input;
using Forecasting.Cli.Output;
using Forecasting.Cli.Reports;
using Forecasting.Cli.Running;
using Forecasting.V1;

namespace Forecasting.Cli.Commands;

/// <summary><c>forecast diagnose</c>: how a file was read, and what its series are like.</summary>
internal sealed class DiagnoseCommand : CliCommand
{
    private readonly InputOptions _input = new();
    private readonly OutputOptions _output;
    private readonly ReportOption _report;
    private readonly ServerOptions _server;

    public DiagnoseCommand()
        : base(
            "diagnose",
            "Show how a file was read, what is wrong with it, and how its load behaves.",
            "diagnose examples/tehran-annual-peak.csv"
        )
    {
        _input.AddTo(this);
        (_output, _report, _server) = (new(this), new(this), new(this));
    }

    public override async Task<int> RunAsync(Invocation invocation)
    {
        _output.Check(invocation);
        _report.Check(invocation);
        await using var connection = await _server.ConnectAsync(invocation);
        var read = await _input.ReadAsync(
            invocation.Parsed,
            connection.Client,
            Resolution.Unspecified,
            screenLoad: true,
            invocation.Cancellation
        );
        var diagnoses = (await connection.Client.DiagnoseAsync(read.Parts, invocation.Cancellation)).Diagnoses.ToList();

        List<V1.Finding> findings =
        [
            .. read.Findings,
            .. diagnoses.SelectMany(diagnosis =>
                diagnosis.Findings.Select(finding => new V1.Finding(finding) { SeriesId = diagnosis.Series.Id })
            ),
        ];
        var own = read.Findings.ToLookup(finding => finding.SeriesId);
        diagnoses.ForEach(diagnosis => diagnosis.Findings.AddRange(own[""].Concat(own[diagnosis.Series.Id])));
        var answer = new Answer(
            DiagnosisView.Facts(read.Files, findings, diagnoses),
            new DiagnoseResponse { Diagnoses = { diagnoses } }
        )
        {
            Findings = findings,
            Drawn = DiagnosisView.Page(read.Files, diagnoses),
        };
        return _output.Write(
            invocation,
            _report.AddTo(answer, invocation, read, () => DiagnosisReport.Of(read, diagnoses))
        );
    }
}
