namespace Forecasting.Benchmarks;

/// <summary>The papers' published tables beside ours, which is what <c>make papers</c> prints.</summary>
internal sealed class PapersBenchmark : IBenchmark
{
    private static readonly IBenchmark[] Sections =
    [
        new TehranPaper(),
        new TrendPaper(),
    ];

    public string Name => "papers";

    public async Task Run()
    {
        foreach (var section in Sections)
        {
            Markdown.Heading(section.Name);
            await section.RunOrSkip();
        }
    }
}
