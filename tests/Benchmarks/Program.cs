using Forecasting.Benchmarks;

// Usage: Forecasting.Benchmarks [NAME ...]. With no name, every benchmark runs. Each prints Markdown.
IBenchmark[] all =
[
];

if (args.Except(all.Select(benchmark => benchmark.Name)).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"There is no benchmark '{unknown}'. {Forecasting.Series.Suggestion.For(unknown, all.Select(benchmark => benchmark.Name))}");
    return 2;
}

foreach (var benchmark in all.Where(benchmark => args.Length == 0 || args.Contains(benchmark.Name)))
{
    Console.WriteLine($"## {benchmark.Name}\n");
    try
    {
        await benchmark.Run();
    }
    catch (Xunit.Sdk.SkipException skip)
    {
        Console.WriteLine($"skipped: {skip.Message.Replace("$XunitDynamicSkip$", "", StringComparison.Ordinal)}\n");
    }
}

return 0;
