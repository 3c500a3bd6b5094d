using Forecasting.Hosting.Contracts;
using Forecasting.Series.Problems;

namespace Forecasting.Cli.Output;

/// <summary>A kind of file that the command line writes.</summary>
/// <param name="Name">As a sentence names it.</param>
/// <param name="Extensions">Those that suit it, the usual one first.</param>
internal sealed record FileFormat(string Name, params string[] Extensions)
{
    public static FileFormat Csv { get; } = new("CSV", ".csv", ".txt");

    public static FileFormat Json { get; } = new("JSON", ".json", ".txt");

    public static FileFormat Drawn { get; } = new("a table in plain text", ".txt");

    public static FileFormat Html { get; } = new("an HTML page", ".html", ".htm");

    public static FileFormat Workbook { get; } = new("an Excel workbook", ".xlsx");

    public bool Suits(string? path) => Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);
}

/// <summary>A file that a command will write.</summary>
internal sealed record OutputFile(string Path, FileFormat Format, Func<Stream, Task> WriteAsync)
{
    /// <summary>Extensions that promise no format.</summary>
    private static readonly string[] s_neutralExtensions = [".out", ".dat", ".tmp", ".log"];

    public static OutputFile OfText(string path, FileFormat format, Action<TextWriter> write) =>
        new(path, format, async stream =>
        {
            await using var writer = new StreamWriter(stream, leaveOpen: true);
            write(writer);
        });

    public static OutputFile OfSheets(string path, IReadOnlyList<Sheet> sheets) =>
        new(path, FileFormat.Workbook, stream => WorkbookWriter.WriteAsync(sheets, stream));

    /// <summary>A table as a workbook if the path ends in <c>.xlsx</c>, and otherwise as CSV.</summary>
    public static OutputFile OfTable(string path, Sheet sheet) =>
        FileFormat.Workbook.Suits(path)
            ? OfSheets(path, [sheet])
            : OfText(path, FileFormat.Csv, writer => CsvWriter.Write(sheet.Table, writer));

    /// <summary>A warning if the name promises another format than the file will have.</summary>
    public IEnumerable<V1.Finding> Findings()
    {
        var extension = System.IO.Path.GetExtension(Path).ToLowerInvariant();
        var promisesFormat = extension.Any(char.IsLetter) && !s_neutralExtensions.Contains(extension);
        if (promisesFormat && !Format.Suits(Path))
        {
            var message =
                $"{Path} is written as {Format.Name}, not as the {extension} that its name says. "
                + $"Give it the extension {Format.Extensions[0]}. {OtherFormats()}";
            yield return Finding.Warning(Codes.MisleadingFileName, message).ToContract();
        }
    }

    private string OtherFormats() =>
        Format == FileFormat.Html
            ? "A browser can print the page as PDF."
            : "For a workbook, end the name in .xlsx and leave out --format; for a JSON result, give --format json.";
}
