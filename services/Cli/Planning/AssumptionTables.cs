using Forecasting.Cli.Output;
using Forecasting.V1;

namespace Forecasting.Cli.Planning;

/// <summary>A planner's assumptions, and what came of the ratings, as rows.</summary>
internal static class AssumptionTables
{
    public static Table Ratings(Results results) =>
        Table.Of(["series", "scenario", "rating", "first_year_p50", "first_year_p90"], results.Ratings, rating =>
            [
                rating.SeriesId,
                rating.Scenario,
                rating.Rating,
                rating.HasFirstYearP50 ? rating.FirstYearP50 : null,
                rating.HasFirstYearP90 ? rating.FirstYearP90 : null,
            ]
        );

    /// <summary>The same for people, who would take an empty cell for a gap.</summary>
    public static Table ReadableRatings(Results results, string p50, string p90)
    {
        var table = Ratings(results);
        var rows = table.Rows.Select(row =>
            Array.ConvertAll(row, cell => cell is int year ? $"{year}" : cell ?? "not by then")
        );
        return new(["series", "scenario", "rating", $"{p50} passes it", $"{p90} passes it"], rows)
        {
            Title = "Ratings, the most urgent first",
        };
    }

    /// <summary>What each fit found and assumed.</summary>
    public static Table Models(Results results)
    {
        var rows = results.Fits.SelectMany(
            fit => fit.Report.Parameters.Prepend(new() { Name = "formula", Value = fit.Report.Formula }),
            object?[] (fit, parameter) => [fit.SeriesId, parameter.Name, parameter.Value]
        );
        return new(["series", "name", "value"], rows);
    }

    /// <summary>The rows of the planner's files, as they were understood.</summary>
    public static IEnumerable<Sheet> Sheets(Assumptions? assumptions)
    {
        assumptions ??= new();
        Sheet[] sheets =
        [
            new("drivers", Drivers(assumptions).Titled("Drivers")),
            new("additions", Additions(assumptions).Titled("Additions: the total in service from each date")),
            new("shapes", Table.Of(["name", "month", "hour", "share"], assumptions.Shapes, ShapeRow).Titled("Shapes")),
        ];
        return sheets
            .Where(sheet => sheet.Table.Rows.Any())
            .Select(sheet => sheet with { Table = sheet.Table.WithoutEmptyColumns() });
    }

    private static object?[] ShapeRow(ShapeValue row) =>
        [row.Name, row.Month > 0 ? row.Month : null, row.Hour, row.Share];

    private static Table Drivers(Assumptions assumptions)
    {
        var names = assumptions.Drivers.Select(row => row.Name).Distinct().ToList();
        var years = assumptions.Drivers.GroupBy(row => (row.SeriesId, row.Scenario, row.Year));
        return Table.Of(["series", "scenario", "year", .. names], years, year =>
            [
                year.Key.SeriesId,
                year.Key.Scenario,
                year.Key.Year,
                .. names.Select(name => (object?)year.FirstOrDefault(row => row.Name == name)?.Value),
            ]
        );
    }

    private static Table Additions(Assumptions assumptions) =>
        Table.Of(["series", "scenario", "name", "kind", "date", "size", "probability"], assumptions.Additions, stage =>
            [
                stage.SeriesId,
                stage.Scenario,
                stage.Name,
                stage.Kind,
                stage.Date,
                stage.Size,
                Table.Optional(stage.HasProbability, stage.Probability),
            ]
        );
}
