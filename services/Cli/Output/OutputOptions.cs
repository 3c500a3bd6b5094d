using System.CommandLine;
using Forecasting.Cli.Reports;
using Forecasting.Cli.Running;
using Google.Protobuf;

namespace Forecasting.Cli.Output;

/// <summary>The flags that say where and how a result is written, and the writing.</summary>
internal sealed class OutputOptions
{
    private const int MostFindingsOfAKind = 8;

    private readonly Option<string> _format = new Option<string>("--format")
    {
        Description = "A table on a terminal and CSV otherwise, by default.",
    }.AcceptOnlyFromAmong("table", "csv", "json");
    private readonly Option<string> _output = new("--output")
    {
        HelpName = "FILE",
        Description = "Write the result here instead of to standard output.",
    };
    private readonly Option<string> _failOn = new Option<string>("--fail-on")
    {
        Description = "Exit with 3, writing nothing, when there is such a finding.",
    }.AcceptOnlyFromAmong("info", "warning", "error");
    private readonly Option<string[]> _allow = new("--allow")
    {
        HelpName = "CODE,CODE",
        Description = "Findings that --fail-on lets pass, such as GAP,SPIKE.",
        Arity = ArgumentArity.OneOrMore,
    };

    public OutputOptions(Command command, bool hasFindings = true)
    {
        command.Add(_format);
        command.Add(_output);
        if (hasFindings)
        {
            command.Add(_failOn);
            command.Add(_allow);
        }
    }

    /// <summary>Writes findings to standard error, each different one once, and many of a kind as a count.</summary>
    public static void Report(Terminal terminal, IEnumerable<V1.Finding> findings)
    {
        foreach (
            var kind in findings
                .Distinct()
                .GroupBy(finding => (finding.Severity, finding.Code))
                .OrderBy(kind => kind.Key.Severity)
        )
        {
            var word = kind.Key.Severity switch
            {
                V1.Severity.Error => "error",
                V1.Severity.Warning => "warning",
                _ => "note",
            };
            var sentences = kind.GroupBy(finding => finding.Message, finding => finding.SeriesId).ToList();
            var shown = kind.Key.Severity == V1.Severity.Error ? sentences.Count : MostFindingsOfAKind;
            foreach (var sentence in sentences.Take(shown))
            {
                var series = sentence.Where(id => id.Length > 0).Distinct().ToList();
                var where =
                    series.Count == 0
                        ? ""
                        : $"{string.Join(", ", series.Take(3))}{(series.Count > 3 ? $" and {series.Count - 3} more" : "")}: ";
                terminal.Say(word, $"{where}{sentence.Key} [{kind.Key.Code}]");
            }

            if (sentences.Count > shown)
            {
                terminal.Say(
                    word,
                    $"{sentences.Count - shown} more like these; --format json lists them all. [{kind.Key.Code}]"
                );
            }
        }
    }

    /// <summary>Refuses an output path early.</summary>
    public void Check(Invocation invocation) => WholeFiles.Check(_output.Name, invocation.Value(_output));

    /// <summary>Reports the findings, writes the result, and returns the exit status.</summary>
    public int Write(Invocation invocation, Answer answer)
    {
        var terminal = invocation.Terminal;
        Check(invocation);
        Report(terminal, answer.Findings);
        if (invocation.Value(_failOn) is { } level && Stopping(invocation, answer, level) is { Count: > 0 } codes)
        {
            terminal.Say(
                "error",
                $"Nothing was written, because of --fail-on {level} and {string.Join(", ", codes)}. --allow lets a code pass."
            );
            return ExitStatus.Doubted;
        }

        var path = invocation.Value(_output);
        var onScreen = path is null && terminal.ShowsOut;
        var format = invocation.Value(_format) ?? (onScreen ? "table" : "csv");
        using var files = new WholeFiles();
        foreach (var (file, write) in path is null ? answer.Files : answer.Files.Append((path, Write)))
        {
            files.Write(file, write);
        }

        files.Commit();
        if (path is null)
        {
            Write(terminal.Out);
        }

        return answer.Findings.Any(finding => finding.Severity == V1.Severity.Error)
            ? ExitStatus.Partial
            : ExitStatus.Done;

        void Write(TextWriter writer)
        {
            switch (format)
            {
                case "csv":
                    answer.Table.WriteCsv(writer);
                    break;
                case "json":
                    new JsonFormatter(JsonFormatter.Settings.Default.WithIndentation()).Format(answer.Json, writer);
                    writer.WriteLine();
                    break;
                default:
                    Draw(
                        writer,
                        answer.Drawn ?? [answer.Table],
                        onScreen && Console.WindowWidth > 40 ? Console.WindowWidth : 140
                    );
                    break;
            }
        }
    }

    private static void Draw(TextWriter writer, IEnumerable<object> blocks, int width)
    {
        object? previous = null;
        foreach (var block in blocks)
        {
            if (previous is Table || (previous is not null && block is Table))
            {
                writer.WriteLine();
            }

            if ((previous = block) is Table table)
            {
                TerminalTable.Draw(table, writer, width);
            }
            else
            {
                writer.WriteLine(Terminal.Printable($"{block}"));
            }
        }
    }

    private List<string> Stopping(Invocation invocation, Answer answer, string level)
    {
        var allowed = (invocation.Value(_allow) ?? []).SelectMany(codes =>
            codes.Split(',', StringSplitOptions.TrimEntries)
        );
        var least = Enum.Parse<V1.Severity>(level, ignoreCase: true);
        return
        [
            .. answer
                .Findings.Where(finding => finding.Severity >= least)
                .Select(finding => finding.Code)
                .Except(allowed, StringComparer.OrdinalIgnoreCase),
        ];
    }
}
