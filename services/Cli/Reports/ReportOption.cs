using System.CommandLine;
using Forecasting.Cli.Input;
using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.Hosting.Contracts;

namespace Forecasting.Cli.Reports;

/// <summary><c>--report</c>, and the sections that end every report.</summary>
internal sealed class ReportOption(CliCommand command)
{
    private readonly Option<string> _path = command.Flag<string>(
        "--report",
        "FILE.html",
        "Also write a page with charts, which needs nothing but a browser."
    );

    public bool IsWanted(Invocation invocation) => invocation.Value(_path) is not null;

    /// <summary>Refuses a path early.</summary>
    public void Check(Invocation invocation) => WholeFiles.Check(_path.Name, invocation.Value(_path));

    /// <summary>Adds the page to an answer's files, if it is wanted.</summary>
    public Answer AddTo(Answer answer, Invocation invocation, ReadResult read, Func<Report> describe)
    {
        if (invocation.Value(_path) is not { } path)
        {
            return answer;
        }

        var report = describe();
        var findings = answer.Findings.Distinct().OrderByDescending(finding => finding.Severity).ToList();
        var doubts = findings.Count(finding => finding.Severity > V1.Severity.Info);
        var whole = report with
        {
            Lead =
            [
                .. report.Lead,
                .. doubts > 0
                    ?
                    [
                        $"Read {(doubts == 1 ? "the warning" : $"the {doubts:N0} warnings")} under Findings before relying on this.",
                    ]
                    : Array.Empty<string>(),
            ],
            Sections = [.. report.Sections, Findings(findings), Provenance(invocation, read)],
        };
        return answer with { Files = [.. answer.Files, (path, writer => ReportPage.Write(whole, writer))] };
    }

    private static Section Findings(List<V1.Finding> findings) =>
        new(
            "Findings",
            [
                findings.Count == 0
                    ? "Nothing was assumed, repaired or doubted."
                    : "Everything that was assumed, repaired or doubted.",
                new Table(
                    ["severity", "series", "finding"],
                    findings.Select(
                        object?[] (finding) =>
                            [
                                Words.Of(finding.Severity),
                                finding.SeriesId,
                                $"{FlagWording.Of(finding.Message)} [{finding.Code}]",
                            ]
                    )
                ),
            ]
        );

    private static Section Provenance(Invocation invocation, ReadResult read) =>
        new(
            "To reproduce this",
            [
                new Table(
                    ["what", "value"],
                    [
                        [
                            "command",
                            string.Join(
                                ' ',
                                invocation
                                    .Parsed.Tokens.Select(token => ShellWords.Quote(token.Value))
                                    .Prepend("forecast")
                            ),
                        ],
                        .. read.Hashes.Select(object?[] (file) => ["SHA-256", $"{file.Sha256}  {file.Name}"]),
                        ["version", $"forecast {ModelContract.SoftwareVersion}"],
                    ]
                ),
            ]
        );
}
