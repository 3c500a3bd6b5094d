using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Commands;

/// <summary>What version 0.1.0 offered, as recorded in <c>Released</c>. Those files are never edited.</summary>
internal static class Release
{
    public static string Text(string file) =>
        File.ReadAllText(Repository.File($"tests/EndToEnd/Commands/Released/{file}"));

    public static string[] Words(string file) => WordsOf(Text(file));

    public static string[] WordsOf(string text) => text.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The paths of today's C# files under <c>services</c>, with forward slashes.</summary>
    public static IEnumerable<string> ServiceSources() =>
        Directory
            .EnumerateFiles(Repository.File("services"), "*.cs", SearchOption.AllDirectories)
            .Select(path => path.Replace('\\', '/'));
}
