using Forecasting.Models.Annual.Arima;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using static Forecasting.Testing.Reference.AnnualTables;

namespace Forecasting.Models.Tests.Annual;

public sealed class ArimaTests
{
    public static TheoryData<string> GivenOrders => [.. ReferenceCase.Ids("arima-")];

    public static TheoryData<string> ChosenOrders => [.. ReferenceCase.Ids("auto-arima/")];

    [Theory, MemberData(nameof(GivenOrders))]
    public void A_given_order_matches_r(string id)
    {
        var reference = ReferenceCase.Of(id);
        var expected = reference.Expected;
        var css = id.Contains("css");
        string[] settings =
        [
            $"order={string.Join(',', ReferenceCase.Numbers(reference.Settings["order"]))}",
            $"drift={reference.Settings["drift"]}",
            $"fit={(css ? "css" : "ml")}",
        ];

        var fit = ArimaMethod.Choose(reference.Series.Load, Direct.Context(Method("arima"), settings)).Fit;
        var years = Fit("arima", reference.Series, settings).Forecast(10, 0.025, 0.975).Years;

        var figures = new Dictionary<string, (IEnumerable<double> Values, string Tolerance)>
        {
            ["ar"] = (fit.Rule.Ar, "armaAbs"),
            ["ma"] = (fit.Rule.Ma, "armaAbs"),
            ["drift"] = ([fit.Rule.Drift], "abs"),
            ["sse"] = ([fit.SquaredError], "abs"),
            ["logLikelihood"] = ([fit.LogLikelihood], "logLikelihoodAbs"),
            ["aicc"] = ([fit.Aicc], "aiccAbs"),
            ["sigma2Ml"] = ([fit.SquaredError / (reference.Series.Count - fit.Order.D)], "abs"),
            ["sigma2"] = ([fit.Rule.Variance], "abs"),
            ["forecast"] = (years.Select(year => year.Load), "abs"),
            ["lower95AtSteps1_5_10"] = (new[] { 0, 4, 9 }.Select(h => years[h].Quantiles[0]), "abs"),
            ["upper95AtSteps1_5_10"] = (new[] { 0, 4, 9 }.Select(h => years[h].Quantiles[1]), "abs"),
        };
        Assert.All(expected.AsObject(), field =>
            reference.Check(field.Value, figures[field.Key].Values, figures[field.Key].Tolerance)
        );
    }

    [Theory, MemberData(nameof(ChosenOrders))]
    public void The_order_chosen_is_that_of_an_exhaustive_search_in_r(string id)
    {
        var reference = ReferenceCase.Of(id);

        var fit = ArimaMethod.Choose(reference.Series.Load, Direct.Context(Method("arima"))).Fit;

        Assert.Equal(
            ReferenceCase.Numbers(reference.Expected["order"]),
            new double[] { fit.Order.P, fit.Order.D, fit.Order.Q }
        );
        Assert.Equal((bool)reference.Expected["drift"]!, fit.Order.HasDrift);
        reference.Check(reference.Expected["aicc"], fit.Aicc, "aiccAbs");
        reference.Check(reference.Expected["forecast"], Fit("arima", reference.Series).Path(5));
    }

    [Fact]
    public void The_papers_order_by_css_gives_the_papers_forecasts_and_recursion()
    {
        var reference = ReferenceCase.Of("published-arima/tehran");

        var fit = Fit("arima", reference.Series, "order=1,2,0", "fit=css");

        Assert.Equal(
            ReferenceCase.Numbers(reference.Expected["forecast2020to2029"]),
            fit.Path(10).Select(load => Math.Round(load, 2))
        );
        Assert.Matches(
            @"^y\(t\) = 1\.397\d+·y\(t-1\) \+ 0\.2052\d+·y\(t-2\) - 0\.6026\d+·y\(t-3\)$",
            fit.Report.Formula
        );
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(1, 3)]
    [InlineData(3, 3)]
    public void The_banded_filter_agrees_with_the_full_covariance_matrix(int p, int q)
    {
        double[] values = [.. Enumerable.Range(1, 12).Select(t => Math.Sin(t * t))];
        var process = new Arma(p, q, 12);
        var psi = new double[2_000];
        var errors = new double[12];
        process.SetPartials(new[] { 0.6, -0.3, 0.4 }.AsSpan(0, p), new[] { -0.5, 0.7, 0.2 }.AsSpan(0, q));
        Arma.ImpulseResponse(process.Ar, process.Ma, psi);
        var full = MathNet
            .Numerics.LinearAlgebra.CreateMatrix.Dense(12, 12, (i, j) =>
                psi.Zip(psi.Skip(Math.Abs(i - j)), (a, b) => a * b).Sum()
            )
            .Cholesky();
        var vector = MathNet.Numerics.LinearAlgebra.CreateVector.DenseOfArray(values);

        Assert.Equal(full.DeterminantLn, process.Factor(), 1e-9);
        process.Filter(values, errors, 12);
        Assert.Equal(
            vector * full.Solve(vector),
            errors.Zip(process.Precisions, (error, precision) => error * error * precision).Sum(),
            1e-9
        );
    }

    [Fact]
    public void A_straight_line_is_continued() =>
        Assert.Equal(
            [22, 23, 24],
            Fit("arima", Synthetic(Enumerable.Range(2, 20).Select(t => (double)t)))
                .Path(3)
                .Select(load => Math.Round(load, 6))
        );
}
