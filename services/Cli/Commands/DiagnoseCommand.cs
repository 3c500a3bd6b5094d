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
        _output = new(this);
        _report = new(this);
        _server = new(this);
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
        var response = await connection.Client.DiagnoseAsync(read.Parts, invocation.Cancellation);
        var diagnoses = response.Diagnoses;
        var diagnosed = diagnoses.SelectMany(diagnosis => diagnosis.Findings.About(diagnosis.Series.Id));
        List<Finding> findings = [.. read.Findings, .. diagnosed];

        // As JSON, each diagnosis also carries what the reader found in the files and in its series.
        var readFindings = read.Findings.ToLookup(finding => finding.SeriesId);
        foreach (var diagnosis in diagnoses)
        {
            diagnosis.Findings.AddRange(readFindings[""].Concat(readFindings[diagnosis.Series.Id]));
        }

        var answer = new Answer(DiagnosisFacts.Of(read.Files, findings, diagnoses), response)
        {
            Findings = findings,
            Drawn = DiagnosisView.Page(read.Files, diagnoses),
        };
        answer = _report.AddTo(answer, invocation, read, () => DiagnosisReport.Of(read, diagnoses));
        return await _output.WriteAsync(invocation, answer);
    }
}
