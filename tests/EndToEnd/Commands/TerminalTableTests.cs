using Forecasting.Cli.Output;

namespace Forecasting.EndToEnd.Tests.Commands;

public sealed class TerminalTableTests
{
    private const string Time = "2025-06-30T18:00:00-04:00";

    [Theory]
    [InlineData(140, 1)]
    [InlineData(80, 2)]
    [InlineData(60, 3)]
    public void Columns_that_do_not_fit_go_on_below_and_no_number_is_broken(int width, int parts)
    {
        var table = new Table(
            ["timestamp", .. Enumerable.Range(1, 8).Select(level => $"p{level}0")],
            [
                [Time, .. Enumerable.Range(1, 8).Select(object (level) => 13_000.5 + level)],
            ]
        );
        using var drawn = new StringWriter();

        TerminalTable.Draw(table, drawn, width);

        var lines = drawn.ToString().Split(drawn.NewLine);
        var rows = lines.Where(line => line.Contains(Time, StringComparison.Ordinal)).ToList();
        Assert.Equal(parts, rows.Count);
        Assert.Equal(
            Enumerable.Range(1, 8).Select(level => $"13,00{level}.5"),
            rows.SelectMany(row => row.Split(' ', StringSplitOptions.RemoveEmptyEntries).Skip(1))
        );
        Assert.InRange(lines.Max(line => line.Length), 1, width);
    }

    [Fact]
    public void Only_the_columns_that_tell_the_rows_apart_are_repeated()
    {
        using var drawn = new StringWriter();

        TerminalTable.Draw(
            new(
                ["series", "version", "task", "from", "to"],
                [
                    ["north", 1, "hourly", Time, Time],
                    ["north", 2, "hourly", Time, Time],
                ]
            ),
            drawn,
            60
        );

        Assert.Equal(
            ["series version task from", "series version to"],
            drawn
                .ToString()
                .Split(drawn.NewLine)
                .Where(line => line.Contains("series", StringComparison.Ordinal))
                .Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)))
        );
    }
}
