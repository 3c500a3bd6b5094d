using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>Turns a table with a column for each year, as statistical offices publish them, into a row for each year.</summary>
internal static class YearsAcross
{
    private const int FewestYears = 4;

    /// <summary>The table as <c>series,year,load</c>, or the same table if its years do not run across.</summary>
    public static Table Unfold(Table table, Limits limits)
    {
        foreach (var (number, header) in Preview.FirstRows(table, limits).Take(20))
        {
            var years = header
                .Select((cell, column) => (Column: column, Year: StampParser.TryYear(cell, out var year) ? year : 0))
                .Where(cell => cell.Year is > 1300 and < 2200)
                .ToList();
            if (
                years.Count >= FewestYears
                && !header.Any(cell => cell.Contains(':', StringComparison.Ordinal))
                && years[1].Year - years[0].Year is 1 or -1
                && years
                    .Zip(years.Skip(1))
                    .All(pair => pair.Second.Year - pair.First.Year == years[1].Year - years[0].Year)
            )
            {
                return table with
                {
                    Open = () => new ListedRows(Rows(table, number, years)),
                    Format = $"{table.Format}, a column for each year",
                };
            }
        }

        return table;
    }

    private static IEnumerable<(int, string[])> Rows(Table table, int headerRow, List<(int Column, int Year)> years)
    {
        yield return (headerRow, ["series", "year", "load"]);
        using var rows = table.Open();
        while (rows.Next())
        {
            var cells = rows.Number > headerRow ? rows.ToArray() : [];
            var id = cells.Take(years[0].Column).FirstOrDefault(cell => cell.Length > 0) ?? "load";
            if (!years.Exists(year => NumberParser.IsNumber(Preview.Cell(cells, year.Column))))
            {
                yield return (rows.Number, []);
                continue;
            }

            foreach (var (column, year) in years)
            {
                yield return (rows.Number, [id, $"{year}", Preview.Cell(cells, column)]);
            }
        }
    }
}
