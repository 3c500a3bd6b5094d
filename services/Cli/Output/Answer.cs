using Google.Protobuf;

namespace Forecasting.Cli.Output;

/// <summary>What a command has to show, in each format.</summary>
/// <param name="Table">The result as CSV, and as a table unless <see cref="Drawn"/> says otherwise.</param>
/// <param name="Json">The response.</param>
internal sealed record Answer(Table Table, IMessage Json)
{
    /// <summary>They go to standard error. One of severity error means that a series failed.</summary>
    public IReadOnlyList<V1.Finding> Findings { get; init; } = [];

    /// <summary>What <c>--format table</c> shows in place of <see cref="Table"/>: tables, and lines of text.</summary>
    public IEnumerable<object>? Drawn { get; init; }

    /// <summary>What a workbook holds in place of <see cref="Table"/>. A sheet of findings follows them.</summary>
    public IReadOnlyList<Sheet>? Sheets { get; init; }

    /// <summary>Further files to write with the result: all of them, or none.</summary>
    public IReadOnlyList<OutputFile> Files { get; init; } = [];
}
