using CsCheck;
using Forecasting.Models.Kernels;
using Forecasting.Testing;
using Forecasting.Testing.Reference;

namespace Forecasting.Models.Tests.Kernels;

public sealed class SmoSolverTests
{
    [Fact]
    public void Quantile_regression_matches_the_primal_solved_by_scipy()
    {
        var reference = ReferenceCase.Of("svqr");
        var rows = ReferenceCase.Numbers(reference.Input["x"]).Select(x => new[] { x }).ToList();
        var kernel = Kernel.Gaussian(4);
        foreach (var row in reference.Rows)
        {
            var loss = KernelLoss.Quantile(5, (double)row["tau"]!, (double)row["epsilon"]!);

            var fit = SmoSolver.Solve(
                kernel.Matrix(rows),
                ReferenceCase.Numbers(reference.Input["y"]),
                loss,
                cancellation: TestContext.Current.CancellationToken
            );

            reference.Check(
                row["prediction"],
                ReferenceCase.Numbers(reference.Input["query"]).Select(x => fit.Predict(kernel, rows, [x]))
            );
        }
    }

    [Fact]
    public void Every_solution_meets_the_conditions_for_an_optimum() =>
        Gen.Select(Gen.Int[-8, 8].Array[3].Array[1, 150], Gen.Int[1, 9], Gen.Int[0, 2])
            .SampleRepeatably(
                (table, tenths, degree) =>
                {
                    const double Slack = 1e-5;
                    var rows = table.Select(row => new[] { row[0] / 8.0, row[1] / 8.0 }).ToList();
                    var targets = table.Select(row => row[2] / 8.0).ToArray();
                    var kernel = degree == 0 ? Kernel.Gaussian(1) : Kernel.Polynomial(degree);
                    var loss = KernelLoss.Quantile(3, tenths / 10.0, 0.1);

                    var fit = SmoSolver.Solve(kernel.Matrix(rows), targets, loss);

                    Assert.Equal(0, fit.Weights.Sum(), 1e-9);
                    Assert.All(fit.Weights, (weight, i) =>
                    {
                        var error = targets[i] - fit.Predict(kernel, rows, rows[i]);
                        var least =
                            weight > 0 ? loss.TubeAbove
                            : weight > -loss.CostBelow ? -loss.TubeBelow
                            : double.MinValue;
                        var most =
                            weight < 0 ? -loss.TubeBelow
                            : weight < loss.CostAbove ? loss.TubeAbove
                            : double.MaxValue;
                        Assert.InRange(weight, -loss.CostBelow, loss.CostAbove);
                        Assert.InRange(error, least - Slack, most + Slack);
                    });
                },
                count: 100
            );
}
