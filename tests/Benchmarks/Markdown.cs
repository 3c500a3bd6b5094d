namespace Forecasting.Benchmarks;

/// <summary>Prints results in a form that can be pasted into the manual.</summary>
internal static class Markdown
{
    public static void Heading(string text) => Console.WriteLine($"### {text}\n");

    public static void Table(IReadOnlyList<string> header, IEnumerable<IEnumerable<string>> rows)
    {
        Row(header);
        Row(header.Select(_ => "---"));
        foreach (var row in rows)
        {
            Row(row);
        }

        Console.WriteLine();
    }

    private static void Row(IEnumerable<string> cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
