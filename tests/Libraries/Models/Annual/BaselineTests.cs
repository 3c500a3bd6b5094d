using Forecasting.Series.Scoring;
using Forecasting.Testing.Reference;
using static Forecasting.Testing.Reference.AnnualTables;

namespace Forecasting.Models.Tests.Annual;

/// <summary>
/// Expected values are from R's forecast 8.20 on the papers' whole tables: naive, rwf, ets and thetaf at level 80.
/// </summary>
public sealed class BaselineTests
{
    [Theory]
    [InlineData("naive", "tehran", 12098.6905)]
    [InlineData("naive", "kuwait", 13728.4023)]
    [InlineData("drift", "tehran", 14882.3663)]
    [InlineData("drift", "egypt", 24152.1183)]
    public void A_random_walks_p90_matches_r(string method, string place, double tenthYear) =>
        Assert.Equal(tenthYear, Fit(method, Paper(place)).Forecast(10).Years[9].Quantiles[2], 1e-3);

    [Theory]
    [InlineData("tehran", 10494.53, 11822.73)]
    [InlineData("egypt", 17530.62, 19607.47)]
    [InlineData("kuwait", 12047.87, 13829.11)]
    public void Theta_matches_r(string place, double first, double tenth)
    {
        var path = Fit("theta", Paper(place)).Path(10);

        Assert.Equal(first, path[0], 0.1);
        Assert.Equal(tenth, path[9], 0.1);
    }

    // R's simplex search stops short of the peak on likelihoods this flat, so the agreement is loose.
    [Theory]
    [InlineData("tehran", "ETS(M,A,N)", 10559.40, 13184.49, 11189.5)]
    [InlineData("egypt", "ETS(M,A,N)", 18173.55, 29350.07, 19065.36)]
    [InlineData("kuwait", "ETS(A,A,N)", 12362.84, 17698.10, 12583.09)]
    public void Ets_chooses_the_model_that_r_does_and_forecasts_near_it(
        string place,
        string model,
        double first,
        double tenth,
        double firstP90
    )
    {
        var fit = Fit("ets", Paper(place));
        var years = fit.Forecast(10).Years;

        Assert.Contains(("model", model), fit.Report.Parameters);
        Assert.Equal([first, tenth, firstP90], [years[0].Load, years[9].Load, years[0].Quantiles[2]], (wanted, got) =>
            Math.Abs((got / wanted) - 1) < 0.02
        );
    }

    [Fact]
    public void The_scores_match_scikit_learn()
    {
        var reference = ReferenceCase.Of("metrics");
        var pairs = ReferenceCase
            .Numbers(reference.Input["actual"])
            .Zip(ReferenceCase.Numbers(reference.Input["forecast"]))
            .ToList();

        var scores = Accuracy.Of(pairs)!;

        reference.Check(reference.Expected["mae"], scores.Mae);
        reference.Check(reference.Expected["rmse"], scores.Rmse);
        reference.Check(reference.Expected["mapePercent"], scores.MapePercent);
        reference.Check(reference.Expected["ia"], scores.IndexOfAgreement);
        reference.Check(
            reference.Expected["pinball90"],
            pairs.Average(pair => Accuracy.Pinball(pair.First, pair.Second, 0.9))
        );
    }
}
