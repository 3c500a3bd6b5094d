using Forecasting.Models.Annual.Trend;
using Forecasting.Models.Methods;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using static Forecasting.Testing.Reference.AnnualTables;

namespace Forecasting.Models.Tests.Annual;

public sealed class TrendTests
{
    private static readonly string[] Curves = ["linear", "quadratic", "cubic"];

    public static TheoryData<string> Places => ["tehran", "egypt", "kuwait"];

    private static FitContext Context => Direct.Context(Method("linear"));

    [Theory, MemberData(nameof(Places))]
    public void Least_squares_and_its_tests_match_r(string place)
    {
        var reference = ReferenceCase.Of($"trend-ols/{place}");
        Assert.All(reference.Rows, row =>
        {
            var degree = (int)row["degree"]!;
            var regression = TrendRegression.Fit(reference.Series.Load, degree, 0, null, Context);
            var fit = Fit(Curves[degree - 1], reference.Series, "correction=none");
            var normality = fit.Report.Tests.Single(test => test.Name.StartsWith("Anderson", StringComparison.Ordinal));

            reference.Check(row["coefficients"], regression.Coefficients);
            reference.Check(row["coefficientErrors"], regression.InverseR.RowNorms(2) * regression.StandardError);
            reference.Check(row["sse"], regression.SquaredError);
            reference.Check(row["standardError"], regression.StandardError);
            reference.Check(row["dw"], regression.DurbinWatson?.Test.Statistic);
            reference.Check(row["dwP"], regression.DurbinWatson?.Test.PValue, "dwPAbs");
            reference.Check(row["adStatistic"], normality.Statistic);
            reference.Check(row["adP"], normality.PValue);
            reference.Check(row["interval95FiveYearsAhead"], fit.Forecast(5, 0.025, 0.975).Years[4].Quantiles);
        });
    }

    [Theory, MemberData(nameof(Places))]
    public void The_exponential_curve_matches_r(string place)
    {
        var reference = ReferenceCase.Of($"trend-exponential/{place}");

        var curve = Fit("exponential", reference.Series, "correction=none").Report.Fitted;

        var ratio = curve[1].Fitted / curve[0].Fitted;
        reference.Check(reference.Expected["b0b1"], [curve[0].Fitted / ratio, ratio]);
    }

    [Fact]
    public void A_cochrane_orcutt_pass_matches_r()
    {
        var reference = ReferenceCase.Of("cochrane-orcutt/egypt");
        var load = reference.Series.Load;
        Assert.All(reference.Rows, row =>
        {
            var r = TrendRegression.Fit(load, (int)row["degree"]!, 0, null, Context).AutocorrelationLeftIn(load);
            var corrected = TrendRegression.Fit(load, (int)row["degree"]!, r, null, Context);

            reference.Check(row["r"], r);
            reference.Check(row["coefficients"], corrected.Coefficients);
            reference.Check(row["standardError"], corrected.StandardError);
            reference.Check(row["dw"], corrected.DurbinWatson?.Test.Statistic);
        });
    }

    // AlHajri, AlRashidi and EL-Naggar, Tables 2 to 5, printed to three decimals.
    [Theory]
    [InlineData("egypt", "linear", 10.747)]
    [InlineData("egypt", "quadratic", 5.785)]
    [InlineData("egypt", "cubic", 3.018)]
    [InlineData("kuwait", "linear", 5.347)]
    [InlineData("kuwait", "quadratic", 4.223)]
    [InlineData("kuwait", "cubic", 1.638)]
    public void The_papers_least_squares_column_is_reproduced(string place, string method, double published)
    {
        var whole = Paper(place);

        var fit = Fit(method, whole.Before(whole.LastYear - 4));

        Assert.Equal(published, fit.ProjectedMape(whole), 0.001);
        Assert.Equal(place == "egypt", fit.Report.Findings.Any(finding => finding.Code == "AUTOCORRELATION_CORRECTED"));
    }

    [Theory]
    [InlineData("ga", 2e-3)]
    [InlineData("cuckoo", 1e-9)]
    [InlineData("pso", 1e-9)]
    [InlineData("annealing", 1e-9)]
    [InlineData("bee-colony", 1e-9)]
    [InlineData("cma-es", 1e-9)]
    public void Each_optimizer_reaches_the_least_squares_minimum(string optimizer, double excess) =>
        Assert.All(new[] { "egypt", "kuwait" }, place =>
        {
            var reference = ReferenceCase.Of($"trend-ols/{place}");
            for (var degree = 1; degree <= 3; degree++)
            {
                double SquaredError(string? algorithm) =>
                    TrendRegression.Fit(reference.Series.Load, degree, 0, algorithm, Context).SquaredError;
                Assert.InRange((SquaredError(optimizer) / SquaredError(null)) - 1, -1e-12, excess);
            }
        });

    [Fact]
    public void Carrying_the_residual_starts_at_the_last_year_and_fades_to_the_curve()
    {
        var egypt = Paper("egypt").Before(2002);
        var plain = Fit("linear", egypt);
        var residual = egypt.Load[^1] - plain.Report.Fitted[^1].Fitted;

        var carried = Fit("linear", egypt, "carry-residual=true").Path(10);

        Assert.All(plain.Path(10), (curve, h) =>
            Assert.Equal(curve + (Math.Pow(0.9012751525, h + 1) * residual), carried[h], 1e-4)
        );
    }

    [Fact]
    public void A_correction_that_would_carry_the_line_away_from_the_data_is_stopped()
    {
        var bent = Synthetic(Enumerable.Range(0, 30).Select(t => 100 * Math.Pow(1.02, t)));

        var fit = Fit("linear", bent);

        Assert.Contains(fit.Report.Findings, finding => finding.Code == "CORRECTION_STOPPED");
        Assert.InRange(fit.Path(1)[0] / bent.Load[^1], 0.7, 1.3);
    }

    [Fact]
    public void A_series_without_a_trend_is_flagged() =>
        Assert.Contains(Fit("linear", Synthetic(5, 9, 4, 8, 6, 7, 5, 8, 4, 7)).Report.Findings, finding =>
            finding.Code == "NO_TREND"
        );
}
