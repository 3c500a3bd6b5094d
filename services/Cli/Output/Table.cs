using System.Globalization;

namespace Forecasting.Cli.Output;

/// <summary>Rows under named columns. A cell is a string, a number, or null for an empty one.</summary>
internal sealed record Table(IReadOnlyList<string> Columns, IEnumerable<object?[]> Rows)
{
    /// <summary>The line above it, for people.</summary>
    public string Title { get; init; } = "";

    /// <summary>How to read it, for a report.</summary>
    public string Note { get; init; } = "";

    /// <summary>A number with about five digits, as people read it.</summary>
    public static string Rounded(double value) =>
        Math.Abs(value) switch
        {
            0 => "0",
            >= 1e12 or < 1e-4 => value.ToString("0.###e0", CultureInfo.InvariantCulture),
            >= 100_000 => value.ToString("N0", CultureInfo.InvariantCulture),
            >= 1_000 => value.ToString("N1", CultureInfo.InvariantCulture),
            >= 1 => value.ToString("N2", CultureInfo.InvariantCulture),
            _ => value.ToString("0.0000", CultureInfo.InvariantCulture),
        };

    /// <summary>A cell as people read it.</summary>
    public static string Shown(object? cell) =>
        cell is double number ? Rounded(number) : Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "";

    /// <summary>A row for each item.</summary>
    public static Table Of<T>(IReadOnlyList<string> columns, IEnumerable<T> items, Func<T, object?[]> rowOf) =>
        new(columns, items.Select(rowOf));

    public static Table OneRow(IReadOnlyList<string> columns, params object?[] cells) => new(columns, [cells]);

    /// <summary>A number from a contract, or an empty cell where it is unset.</summary>
    public static double? Optional(bool isSet, double value) => isSet ? value : null;

    public Table Titled(string title) => this with { Title = title };

    /// <summary>
    /// The same rows under some of the columns, in the order named. A name that it lacks is passed over.
    /// </summary>
    public Table Only(IEnumerable<string> names)
    {
        int[] kept = [.. names.Distinct().Select(name => Columns.ToList().IndexOf(name)).Where(index => index >= 0)];
        return this with
        {
            Columns = [.. kept.Select(index => Columns[index])],
            Rows = Rows.Select(row => Array.ConvertAll(kept, index => row[index])),
        };
    }

    public Table Without(params string[] names) => Only(Columns.Except(names));

    /// <summary>The table without a column, if that says the same in every row.</summary>
    public Table WithoutIfConstant(string name) =>
        Only([name]).Rows.Select(row => row.FirstOrDefault()).Distinct().Take(2).Count() == 1 ? Without(name) : this;

    public Table WithoutEmptyColumns() =>
        Only(Columns.Where((_, index) => Rows.Any(row => row[index] is not (null or ""))));
}
