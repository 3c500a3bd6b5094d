using System.CommandLine;
using Forecasting.Cli.Input;
using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Problems;
using Forecasting.Series.Weather;

namespace Forecasting.Cli.Reports;

/// <summary><c>--report</c>, and the sections that end every report.</summary>
internal sealed class ReportOption(CliCommand command)
{
    private readonly Option<string> _path = command.Flag<string>(
        "--report",
        "FILE.html",
        "Also write a page with charts, which needs nothing but a browser."
    );

    private readonly Option<string> _title = command.Flag<string>("--title", "TEXT", "The report's title.");

    public bool IsWanted(Invocation invocation) => invocation.Value(_path) is not null;

    /// <summary>Refuses a path early.</summary>
    public void Check(Invocation invocation) => WholeFiles.Check(_path.Name, invocation.Value(_path));

    /// <summary>Adds the page to an answer's files, if it is wanted.</summary>
    public Answer AddTo(Answer answer, Invocation invocation, ReadResult read, Func<Report> describe)
    {
        if (invocation.Value(_path) is not { } path)
        {
            var unused = Finding
                .Warning(Codes.InputUnused, "There is no --report, so --title is not used.")
                .ToContract();
            return invocation.Value(_title) is null ? answer : answer with { Findings = [.. answer.Findings, unused] };
        }

        var report = describe();
        var whole = report with
        {
            Title = invocation.Value(_title) ?? report.Title,
            Lead = [.. report.Lead, .. Caution(answer.Findings)],
            Sections =
            [
                .. report.Sections,
                Findings(answer.Findings),
                Credit(answer.Findings),
                Provenance(invocation, read),
            ],
        };
        var page = OutputFile.OfText(path, FileFormat.Html, writer => ReportPage.Write(whole, writer));
        return answer with { Files = [.. answer.Files, page] };
    }

    private static IEnumerable<string> Caution(IEnumerable<V1.Finding> findings)
    {
        var count = findings.Distinct().Count(finding => finding.Severity > V1.Severity.Info);
        if (count > 0)
        {
            var warnings = count == 1 ? "the warning" : $"the {count:N0} warnings";
            yield return $"Read {warnings} under Findings before relying on this.";
        }
    }

    private static Section Findings(IReadOnlyList<V1.Finding> findings)
    {
        var summary =
            findings.Count == 0 ? "The run reported no findings." : "Everything that was assumed, repaired or doubted.";
        return new("Findings", [summary, FindingsView.AsTable(findings)]);
    }

    private static Section Credit(IEnumerable<V1.Finding> findings) =>
        new(
            "Weather data",
            findings.Any(finding => finding.Code == Codes.WeatherCredit)
                ? [new Link("Weather data by Open-Meteo.com, under CC BY 4.0", WeatherProvider.Website)]
                : []
        );

    private static Section Provenance(Invocation invocation, ReadResult read)
    {
        var words = invocation.Parsed.Tokens.Select(token => ShellWords.Quote(token.Value));
        List<object?[]> rows =
        [
            ["command", string.Join(' ', words.Prepend("forecast"))],
            .. read.Hashes.Select(object?[] (file) => ["SHA-256", $"{file.Sha256}  {file.Name}"]),
            ["version", $"forecast {ModelContract.SoftwareVersion}"],
        ];
        return new("To reproduce this", [new Table(["what", "value"], rows)]);
    }
}
