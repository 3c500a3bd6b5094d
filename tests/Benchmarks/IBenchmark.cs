namespace Forecasting.Benchmarks;

/// <summary>
/// A measurement that prints Markdown tables. It is skipped, visibly, when <c>Repository.Data</c> lacks its data.
/// </summary>
internal interface IBenchmark
{
    /// <summary>What the command line calls it.</summary>
    string Name { get; }

    Task Run();

    async Task RunOrSkip()
    {
        try
        {
            await Run();
        }
        catch (Xunit.Sdk.SkipException skip)
        {
            Console.WriteLine($"skipped: {skip.Message.Replace("$XunitDynamicSkip$", "", StringComparison.Ordinal)}\n");
        }
    }
}
