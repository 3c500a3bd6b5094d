namespace Forecasting.Benchmarks.Papers;

/// <summary>
/// The papers' published tables beside ours, which is what <c>make papers</c> prints. The variable <c>PAPER</c> picks
/// one section.
/// </summary>
internal sealed class PapersBenchmark : IBenchmark
{
    private static readonly OrderedDictionary<string, IBenchmark> Sections = new()
    {
        ["tehran"] = new TehranPaper(),
        ["trends"] = new TrendPaper(),
        ["holidays"] = new HolidayPaper(),
        ["pandemic"] = new PandemicPaper(),
        ["khorasan"] = new KhorasanPaper(),
    };

    public string Name => "papers";

    public async Task Run()
    {
        foreach (
            var section in Sections
                .Where(entry =>
                    Environment.GetEnvironmentVariable("PAPER") is not { Length: > 0 } wanted || wanted == entry.Key
                )
                .Select(entry => entry.Value)
        )
        {
            Markdown.Heading(section.Name);
            await section.RunOrSkip();
        }
    }
}
