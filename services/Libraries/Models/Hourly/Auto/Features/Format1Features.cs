namespace Forecasting.Models.Hourly.Auto.Features;

/// <summary>The order of the features in models of format 1, which stored no names. The list is never edited.</summary>
internal static class Format1Features
{
    public static IReadOnlyList<string> Names { get; } = Read();

    private static string[] Read()
    {
        using var resource = typeof(Format1Features).Assembly.GetManifestResourceStream("format-1-features.txt")!;
        using var reader = new StreamReader(resource);
        return reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }
}
