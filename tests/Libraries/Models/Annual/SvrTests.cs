using Forecasting.Models.Annual;
using Forecasting.Models.Methods;
using Forecasting.Series.Scoring;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using static Forecasting.Testing.Reference.AnnualTables;

namespace Forecasting.Models.Tests.Annual;

public sealed class SvrTests
{
    public static TheoryData<string> Optimizers => [.. IOptimizer.Algorithms];

    [Theory]
    [InlineData("svr-poly1/tehran", "degree=1")]
    [InlineData("svr-poly2/tehran", "degree=2")]
    [InlineData("svr-rbf/tehran", "kernel=rbf gamma=0.5")]
    public void Fixed_settings_match_scikit_learn(string id, string kernel)
    {
        var reference = ReferenceCase.Of(id);

        var fit = Fit(
            "ga-svr",
            reference.Series,
            ["lags=3", $"c={reference.Settings["C"]}", $"epsilon={reference.Settings["epsilon"]}", .. kernel.Split(' ')]
        );

        reference.Check(
            reference.Expected["fittedMw2015to2019"],
            fit.Report.Fitted.TakeLast(5).Select(year => year.Fitted)
        );
        reference.Check(reference.Expected["forecastMw"], fit.Path(10));
    }

    // The ranges hold the published forecasts and those of an independent prototype over many seeds.
    [Theory]
    [InlineData("arima-ga-svr", "order=1,2,0", 10_800, 11_400, 13_000, 15_800)]
    [InlineData("arima-ga-svr", "order=auto", 10_800, 11_400, 13_000, 15_800)]
    [InlineData("ga-svr", "lags=auto", 10_700, 11_500, 12_500, 16_000)]
    [InlineData("ann", "lags=3", 10_400, 11_400, 11_000, 14_500)]
    public void Tehran_lands_in_the_fair_range_on_five_seeds(
        string method,
        string setting,
        int low2021,
        int high2021,
        int low2029,
        int high2029
    ) => Assert.All(Enumerable.Range(0, 5), seed =>
        {
            var path = Fit(method, Paper("tehran"), seed, setting).Path(10);
            Assert.InRange(path[1], low2021, high2021);
            Assert.InRange(path[9], low2029, high2029);
        });

    [Theory, MemberData(nameof(Optimizers))]
    public void Any_optimizer_tunes_the_hybrid_on_the_lags_that_arima_gives(string optimizer)
    {
        var report = Fit(
            "arima-ga-svr",
            Paper("tehran"),
            "order=1,2,0",
            $"optimizer={optimizer}",
            "generations=10"
        ).Report;

        Assert.Contains(("lags", "3"), report.Parameters);
        Assert.True(report.Convergence[^1] < report.Convergence[0], "The search should improve on its first sample.");
    }

    [Fact]
    public void The_result_does_not_depend_on_the_threads()
    {
        var method = Method("ga-svr");
        byte[] Saved(int threads) =>
            AnnualForecaster
                .Fit(
                    method,
                    Paper("kuwait"),
                    Direct.Context(method, "generations=3") with
                    {
                        Parallel = new() { MaxDegreeOfParallelism = threads },
                    }
                )
                .Model.Save();

        Assert.Equal(Saved(1), Saved(4));
    }

    [Fact]
    public void Cancelling_ends_the_search_within_a_generation()
    {
        using var stop = new CancellationTokenSource();
        var method = Method("ga-svr");
        var reports = 0;
        var context = Direct.Context(method) with
        {
            Parallel = new() { CancellationToken = stop.Token },
            Progress = _ =>
            {
                reports++;
                stop.Cancel();
            },
        };

        Assert.ThrowsAny<OperationCanceledException>(() => AnnualForecaster.Fit(method, Paper("tehran"), context));
        Assert.Equal(1, reports);
    }

    [Theory]
    [InlineData("published-arima/tehran", false)]
    [InlineData("published-ga-svr/tehran", true)]
    [InlineData("published-arima-ga-svr/tehran", true)]
    public void The_published_recursions_give_the_published_forecasts_and_scores(string id, bool oneStepAhead)
    {
        var reference = ReferenceCase.Of(id);
        var load = reference.Series.Load;
        var weights = ReferenceCase.Numbers(reference.Settings["weightsOldestFirst"]);
        var rule = new Recursion((double)reference.Settings["intercept"]!, weights);

        var scores = Accuracy.Of(
            load[6..].Zip(oneStepAhead ? rule.FittedValues(load)[6..] : rule.Path(load[..6], 18))
        )!;

        reference.Check(reference.Expected["forecast2020to2029"], rule.Path(load, 10));
        reference.Check(reference.Expected["mae"], scores.Mae);
        reference.Check(reference.Expected["rmse"], scores.Rmse);
        reference.Check(reference.Expected["mapePercent"], scores.MapePercent);
        reference.Check(reference.Expected["ia"], scores.IndexOfAgreement);
    }

    private sealed class Recursion(double intercept, double[] weights)
        : LagRule(new() { Lags = weights.Length, Range = 1 })
    {
        public override byte[] Save() => throw new NotSupportedException();

        protected override double Next(ReadOnlySpan<double> lags) =>
            intercept + weights.Zip(lags.ToArray(), (weight, lag) => weight * lag).Sum();
    }
}
