using Forecasting.Cli.Running;
using Spectre.Console;

namespace Forecasting.Cli.Output;

/// <summary>
/// Draws a table within a terminal's width. Sentences wrap; a number or a time never does, so columns that do not fit
/// go on in a table below.
/// </summary>
internal static class TerminalTable
{
    private const int LongestUnwrapped = 30;
    private const int NarrowestSentence = 20;
    private const int Gap = 2;

    public static void Draw(Table table, TextWriter writer, int width)
    {
        var rows = table.Rows.ToList();
        var columns = table
            .Columns.Select((name, index) => new Column(name, rows.ConvertAll(row => row[index])))
            .ToList();
        if (table.Title.Length > 0)
        {
            writer.WriteLine(Terminal.Printable(table.Title));
        }

        var parts = Split(columns, width - 1).Select(part => string.Join(writer.NewLine, Lines(part, width)));
        writer.WriteLine(string.Join(writer.NewLine + writer.NewLine, parts));
    }

    /// <summary>As many of the first columns as tell the rows apart, if they leave half the room.</summary>
    private static List<Column> KeyColumns(List<Column> columns, int room)
    {
        var keys = new List<Column>();
        foreach (var column in columns)
        {
            if (!column.CanBeKey || keys.Sum(key => key.Width) + column.Width > room / 2)
            {
                break;
            }

            keys.Add(column);
            var rowNames = column.Cells.Select((_, row) => string.Join('\n', keys.Select(key => key.Cells[row])));
            if (rowNames.Distinct().Count() == column.Cells.Count)
            {
                break;
            }
        }

        return keys;
    }

    /// <summary>Splits the columns into parts that fit, each of which begins with the key columns.</summary>
    private static IEnumerable<List<Column>> Split(List<Column> columns, int room)
    {
        var keys = KeyColumns(columns, room);
        List<Column> part = [.. keys];
        foreach (var column in columns.Skip(keys.Count))
        {
            if (part.Count > keys.Count && part.Sum(placed => placed.Width) + column.Width > room)
            {
                yield return part;
                part = [.. keys];
            }

            part.Add(column);
        }

        yield return part;
    }

    private static IEnumerable<string> Lines(List<Column> columns, int width)
    {
        var table = new Spectre.Console.Table { Border = TableBorder.Simple, ShowFooters = false };
        foreach (var column in columns)
        {
            table.AddColumn(
                new TableColumn(new Text(column.Name))
                {
                    Alignment = column.IsText ? Justify.Left : Justify.Right,
                    NoWrap = !column.Wraps,
                    Padding = new(0, 0, 1, 0),
                }
            );
        }

        for (var row = 0; row < columns[0].Cells.Count; row++)
        {
            table.AddRow(columns.Select(column => new Text(column.Cells[row])));
        }

        using var drawn = new StringWriter();
        var console = AnsiConsole.Create(
            new()
            {
                Out = new AnsiConsoleOutput(drawn),
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = width;
        console.Profile.Capabilities.Unicode = true;
        console.Write(table);
        return drawn.ToString().Split('\n').Select(line => line.TrimEnd()).Where(line => line.Length > 0);
    }

    private sealed class Column
    {
        public Column(string name, List<object?> cells)
        {
            Name = Terminal.Printable(name);
            Cells = cells.ConvertAll(cell => Terminal.Printable(Table.Shown(cell)));
            var longest = Cells.Append(Name).Max(text => text.Length);
            IsText = cells.Exists(cell => cell is string);
            CanBeKey = cells.TrueForAll(cell => cell is string or int);
            Wraps = IsText && longest > LongestUnwrapped;
            Width = Gap + (Wraps ? NarrowestSentence : longest);
        }

        public string Name { get; }

        public List<string> Cells { get; }

        public bool IsText { get; }

        public bool CanBeKey { get; }

        public bool Wraps { get; }

        /// <summary>The least that it takes, with the gap beside it.</summary>
        public int Width { get; }
    }
}
