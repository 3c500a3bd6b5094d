using System.Text.RegularExpressions;
using Forecasting.Series.Problems;
using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Commands;

public sealed partial class CodeCatalogueTests
{
    private static readonly string[] Catalogue =
    [
        .. typeof(Codes).GetFields().Select(field => (string)field.GetRawConstantValue()!),
    ];

    [Fact]
    public void The_manual_explains_every_code_once_and_no_other()
    {
        var page = File.ReadAllText(Repository.File("docs/reference/codes.md"));
        var explained = ExplainedCode().Matches(page).Select(row => row.Groups["code"].Value).ToList();

        Assert.Empty(Catalogue.Except(explained));
        Assert.Empty(explained.Except(Catalogue));
        Assert.Distinct(explained);
    }

    [Fact]
    public void Every_released_code_stays() => Assert.Empty(Release.Words("codes.txt").Except(Catalogue));

    [Fact]
    public void No_service_spells_a_code_outside_the_catalogue()
    {
        // The client is a package of its own, which cannot refer to the catalogue.
        var spelled =
            from path in Release.ServiceSources()
            where Path.GetFileName(path) != "Codes.cs"
            from literal in UpperCaseLiteral().Matches(File.ReadAllText(path))
            let word = literal.Groups["word"].Value
            let isKnown = Catalogue.Contains(word)
            let isInClient = path.Contains("Libraries/Client/", StringComparison.Ordinal)
            where isKnown ? !isInClient : literal.Groups["asCode"].Success
            select $"{word} in {path}";

        Assert.Empty(spelled);
    }

    [GeneratedRegex(@"^\| `(?<code>[A-Z_]+)` \|.* \w.+ \|$", RegexOptions.Multiline)]
    private static partial Regex ExplainedCode();

    /// <summary>A literal in capitals, and whether it stands where a finding or an error takes its code.</summary>
    [GeneratedRegex(
        """
            (?<asCode>(?:Finding|Info|Warning|Exception|new)\(\s*(?=\S+,\s*[$a-z"])|(?:Code|Reason)[ ]==?[ ])?
            "(?<word>[A-Z]+(?:_[A-Z]+)+|[A-Z]{5,}|GAP)"
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex UpperCaseLiteral();
}
