using Forecasting.Examples;
using Forecasting.Models.Backtesting;
using Forecasting.Models.Hourly;
using Forecasting.Models.Hourly.ClockHours;
using Forecasting.Models.Hourly.GaMlp;
using Forecasting.Models.Hourly.Pcr;
using Forecasting.Models.Hourly.Twsvqr;
using Forecasting.Models.Kernels;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using NodaTime;

namespace Forecasting.Models.Tests.Hourly;

public sealed class PaperMethodsTests
{
    private static readonly HourlySeries Month = SyntheticLoad.Hours(new(2024, 9, 3), days: 30);

    [Fact]
    public void Principal_component_regression_matches_scikit_learn()
    {
        var reference = ReferenceCase.Of("pcr");
        var table = new TrainingRows(
            [.. reference.Input["X"]!.AsArray().Select(ReferenceCase.Numbers)],
            ReferenceCase.Numbers(reference.Input["y"])
        );

        Assert.All(reference.Rows, row => reference.Check(row["beta"], PcrMethod.Coefficients(table, (int)row["k"]!)));
    }

    [Fact]
    public void The_twin_edges_and_their_blend_match_the_primals_solved_by_scipy()
    {
        var reference = ReferenceCase.Of("twsvqr");
        var kernel = Kernel.Gaussian(4);
        var rows = ReferenceCase.Numbers(reference.Input["x"]).Select(x => new[] { x }).ToList();
        var targets = ReferenceCase.Numbers(reference.Input["y"]);
        IEnumerable<double> Predict(KernelFit fit) =>
            ReferenceCase.Numbers(reference.Input["query"]).Select(x => fit.Predict(kernel, rows, [x]));
        foreach (var row in reference.Rows)
        {
            var (lower, upper) = TwsvqrMethod.Edges(
                kernel.Matrix(rows),
                targets,
                5,
                0.8,
                (double)row["tau"]!,
                TestContext.Current.CancellationToken
            );

            reference.Check(row["lower"], Predict(lower));
            reference.Check(row["upper"], Predict(upper));
            reference.Check(
                row["prediction"],
                Predict(
                    TwsvqrMethod.Solve(
                        kernel.Matrix(rows),
                        targets,
                        5,
                        0.8,
                        (double)row["tau"]!,
                        TestContext.Current.CancellationToken
                    )
                )
            );
        }
    }

    [Fact]
    public void Twsvqr_learns_how_far_declared_lockdowns_lower_the_load()
    {
        var series = SyntheticLoad.Hours(new(2024, 9, 3), days: 56);
        Interval Days(int from, int to) => new(series.TimeAt(from * 24), series.TimeAt(to * 24));
        double MeanForecast(params Interval[] declared)
        {
            var locked = series.WithLoad((time, load) => Days(20, 32).Contains(time) ? 0.7 * load : load) with
            {
                Info = series.Info with { Abnormal = declared },
            };
            return (
                (HourlyForecast)
                    Runs.Run(ForecastTask.Hourly, "twsvqr", locked, new() { Origin = series.TimeAt(50 * 24) })
                        .Forecasts[0]
                        .Forecast
            ).Load.Average();
        }

        Assert.InRange(MeanForecast(Days(20, 32), Days(50, 56)) / MeanForecast(Days(20, 32)), 0.65, 0.85);
    }

    [Fact]
    public void Price_is_a_feature_when_asked_and_is_forecast_along_with_the_load()
    {
        var method = new TwsvqrMethod();
        var priced = Month.With(InputNames.Price, Month.Load.Select(load => load / 20));

        var run = Backtest.Run(
            method,
            priced,
            new() { Horizon = Horizon.Days(3) },
            Direct.Context(method, "use-price=true")
        );

        Assert.Contains("price(t-24)", run.Report.Formula, StringComparison.Ordinal);
        Assert.False(run.Forecasts[0].Forecast.IsFallback);
    }

    [Fact]
    public void Vector_scoring_and_the_gradient_agree_with_the_plain_network()
    {
        var random = new Random(0);
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextDouble()) - 1)];
        var table = new TrainingRows([.. Enumerable.Range(0, 37).Select(_ => Draw(26))], Draw(37));
        var weights = Draw(Perceptron.WeightCount(26));
        double Plain(double[] point) =>
            table
                .Rows.Zip(table.Targets, (row, target) => Math.Pow(Perceptron.Predict(point, row) - target, 2))
                .Average();
        var gradient = new double[449];

        Assert.Equal(Plain(weights), new PopulationScorer(table).Score([weights], new())[0], 1e-4);
        Assert.Equal(Plain(weights), Perceptron.Objective(table)(weights, gradient), 1e-12);
        Assert.All(gradient, (slope, i) =>
            Assert.Equal(
                (Plain([.. weights.Select((weight, j) => j == i ? weight + 1e-7 : weight)]) - Plain(weights)) / 1e-7,
                slope,
                1e-5
            )
        );
    }

    [Fact]
    public void The_best_network_never_gets_worse_whatever_the_threads_and_refining_improves_it()
    {
        var method = new GaMlpMethod();
        Fitted<IHourlyModel> Fit(int threads, string setting) =>
            method.Fit(
                Month,
                Direct.Context(method, "population=30", "generations=20", setting) with
                {
                    Parallel = new() { MaxDegreeOfParallelism = threads },
                }
            );

        var plain = Fit(1, "refine=false");

        Assert.Equal(plain.Report.Convergence.OrderDescending(), plain.Report.Convergence);
        Assert.Equal(plain.Model.Save(), Fit(4, "refine=false").Model.Save());
        Assert.True(Fit(1, "refine=true").Report.InSample!.Rmse < plain.Report.InSample!.Rmse / 2);
        Assert.Contains(("weights", "449"), plain.Report.Parameters);
        Assert.Contains(("weights", "433"), Fit(1, "period-code=none").Report.Parameters);
        Assert.Equal("INVALID_SETTING", Assert.Throws<ForecastingException>(() => Fit(1, "period-code=1,2")).Reason);
    }

    [Fact]
    public void Another_optimizer_trains_the_network_on_the_same_budget()
    {
        var method = new GaMlpMethod();

        var report = method
            .Fit(Month, Direct.Context(method, "population=30", "generations=10", "optimizer=pso"))
            .Report;

        Assert.StartsWith(
            "pso: 300 candidates",
            report.Parameters.Single(parameter => parameter.Name == "search").Value,
            StringComparison.Ordinal
        );
        Assert.True(report.Convergence[^1] < report.Convergence[0]);
    }

    [Theory]
    [InlineData("seasonal-naive", false)]
    [InlineData("pcr", false)]
    [InlineData("vanilla", true)]
    public void Actual_weather_is_owned_to_only_by_a_method_that_reads_it(string method, bool isSaid) =>
        Assert.Equal(
            isSaid,
            Runs.Run(ForecastTask.Hourly, method, Month, new() { Origin = Month.TimeAt(Month.LoadCount - 24) })
                .Findings.Any(finding => finding.Code == "ACTUAL_WEATHER")
        );

    [Fact]
    public void The_high_half_year_is_found_from_the_load()
    {
        var year = SyntheticLoad.Hours(new(2023, 1, 1), days: 365);
        var southern = year.WithLoad((time, _) => year.Info.Zone.DateOf(time).Month is >= 11 or <= 4 ? 2 : 1);

        Assert.Equal(
            (11, 0),
            (MlpInputs.FirstHighMonth(HourlyWindow.Of(southern)), MlpInputs.FirstHighMonth(HourlyWindow.Of(Month)))
        );
    }

    [Theory]
    [InlineData("pcr")]
    [InlineData("twsvqr")]
    [InlineData("ga-mlp")]
    [InlineData("vanilla")]
    public void Under_two_weeks_of_load_is_refused(string method) =>
        Assert.Equal(
            "SERIES_TOO_SHORT",
            Assert
                .Throws<ForecastingException>(() =>
                    Runs.Run(ForecastTask.Hourly, method, Month.Slice(0, 13 * 24), new())
                )
                .Reason
        );

    [Fact]
    public void The_outlier_bands_hold_most_readings_and_leave_a_planted_one_furthest_outside()
    {
        var series = SyntheticLoad.Example();
        var planted = series.TimeAt(2000);

        var bands = OutlierBands.Of(series.WithLoad((time, load) => time == planted ? 1.15 * load : load));

        Assert.Equal(50 * 24, bands.Count);
        Assert.Equal(planted, bands.MaxBy(band => band.Load - band.High)!.Start);
        Assert.InRange(bands.Count(band => band.IsOutside), 0.05 * bands.Count, 0.25 * bands.Count);
    }
}
