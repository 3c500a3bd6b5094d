using Forecasting.Cli.Running;
using Forecasting.V1;

namespace Forecasting.Cli.Output;

/// <summary>Findings as people see them: as lines on standard error, or as a table.</summary>
internal static class FindingsView
{
    private const int MostOfAKind = 8;
    private const int MostSeriesNamed = 3;

    /// <summary>Writes each different finding once, and many of a kind as a count.</summary>
    public static void Say(Terminal terminal, IEnumerable<Finding> findings)
    {
        var kinds = findings.Distinct().GroupBy(finding => (finding.Severity, finding.Code));
        foreach (var kind in kinds.OrderBy(kind => kind.Key.Severity))
        {
            var (severity, code) = kind.Key;
            var messages = kind.GroupBy(finding => finding.Message, finding => finding.SeriesId).ToList();
            var shown = severity == Severity.Error ? messages.Count : MostOfAKind;
            foreach (var message in messages.Take(shown))
            {
                terminal.Say(WordFor(severity), $"{SeriesPrefix(message)}{message.Key} [{code}]");
            }

            if (messages.Count > shown)
            {
                var rest = messages.Count - shown;
                terminal.Say(WordFor(severity), $"{rest} more like these; --format json lists them all. [{code}]");
            }
        }
    }

    /// <summary>A row for each different finding, the gravest first.</summary>
    public static Table AsTable(IEnumerable<Finding> findings) =>
        Table.Of(
            ["severity", "series", "finding"],
            findings.Distinct().OrderByDescending(finding => finding.Severity),
            finding =>
                [Words.Of(finding.Severity), finding.SeriesId, $"{FlagWording.Of(finding.Message)} [{finding.Code}]"]
        );

    /// <summary>Copies of findings, marked with the series that they are about.</summary>
    public static IEnumerable<Finding> About(this IEnumerable<Finding> findings, string seriesId) =>
        findings.Select(finding => new Finding(finding) { SeriesId = seriesId });

    private static string WordFor(Severity severity) =>
        severity switch
        {
            Severity.Error => "error",
            Severity.Warning => "warning",
            _ => "note",
        };

    private static string SeriesPrefix(IEnumerable<string> seriesIds)
    {
        var ids = seriesIds.Where(id => id.Length > 0).Distinct().ToList();
        var named = string.Join(", ", ids.Take(MostSeriesNamed));
        return ids.Count switch
        {
            0 => "",
            <= MostSeriesNamed => $"{named}: ",
            _ => $"{named} and {ids.Count - MostSeriesNamed} more: ",
        };
    }
}
