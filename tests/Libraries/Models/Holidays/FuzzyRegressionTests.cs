using System.Text.Json.Nodes;
using Forecasting.Models.Holidays.Fuzzy;
using Forecasting.Models.Holidays.Gefr;
using Forecasting.Models.Holidays.Occurrences;
using Forecasting.Testing;
using Forecasting.Testing.Reference;

namespace Forecasting.Models.Tests.Holidays;

public sealed class FuzzyRegressionTests
{
    [Fact]
    public void The_two_stages_match_least_squares_and_the_linear_program_of_scipy()
    {
        static Triangle[] Triangles(JsonNode? centres, JsonNode? spreads) =>
            [
                .. ReferenceCase
                    .Numbers(centres)
                    .Zip(ReferenceCase.Numbers(spreads), (centre, spread) => new Triangle(centre, spread)),
            ];
        var reference = ReferenceCase.Of("fuzzy-two-stage");
        var rows = reference.Input["xCentre"]!.AsArray().Zip(reference.Input["xSpread"]!.AsArray(), Triangles).ToList();
        foreach (var row in reference.Rows)
        {
            var fit = FuzzyRegression.Fit(
                Structure.Parse("X1+X1*X2"),
                rows,
                Triangles(reference.Input["yCentre"], row["ySpread"])
            )!;
            var (low, mode, high) = fit.Predict(
                Triangles(reference.Input["queryCentre"], reference.Input["querySpread"])
            );

            reference.Check(row["coefficients"], fit.Coefficients);
            reference.Check(row["delta"], fit.Delta);
            reference.Check(row["meanError"], fit.MeanError);
            reference.Check(row["predictionLowModeHigh"], [low, mode, high]);
        }
    }

    [Fact]
    public void Genes_decode_as_in_the_papers_worked_example()
    {
        var reference = ReferenceCase.Of("grammar-decode");

        Assert.Equal(
            reference.Expected["terms"]!
                .AsArray()
                .Select(terms => string.Join('+', terms!.AsArray().Select(term => (string)term!))),
            reference.Input["genes"]!
                .AsArray()
                .Select(genes => Grammar.Decode(ReferenceCase.Numbers(genes), [0, 1, 2]).Text)
        );
    }

    [Fact]
    public void Terms_that_depend_on_each_other_are_rejected() =>
        Assert.Null(
            FuzzyRegression.Fit(
                Structure.Parse("X1+X2"),
                [.. Enumerable.Range(1, 6).Select(x => new Triangle[] { new(x), new(2 * x) })],
                [.. Enumerable.Range(1, 6).Select(y => new Triangle(y))]
            )
        );

    [Fact]
    public void Gefr_finds_a_planted_formula_and_shows_it_in_the_inputs_names()
    {
        var random = new Random(0);
        var method = new GefrMethod();
        var past = Enumerable
            .Range(0, 8)
            .Select(year => new Occurrence(
                "Feast",
                new(2010 + year, 7, 1),
                1000 + (300 * year),
                [new(900 + random.Next(200), 20), new(random.Next(20), 1), new(10 + year)]
            ))
            .ToList();

        var estimate = method.Estimate(
            past,
            8,
            method.Choose(past, 8, Direct.Context(method), isTrial: false),
            [new(950, 20), new(5, 1), new(12.5)]
        )!;

        Assert.Equal(1750, estimate.Load, 1e-6);
        Assert.Equal(
            "peak = -1100 + 2100·holiday_temperature; 1 to 2 stands for holiday_temperature 10 to 17",
            estimate.Formula
        );
    }

    [Fact]
    public void Gefr_misses_the_papers_holidays_in_New_England_by_at_most_three_percent() =>
        Assert.InRange(PaperHolidays.Errors("gefr").Average(), 0, 3.1);
}
