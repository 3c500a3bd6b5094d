using Forecasting.Models.Networks;

namespace Forecasting.Models.Tests.Networks;

public sealed class SmallNetworkTests
{
    private static readonly double[][] Rows =
    [
        .. Enumerable.Range(0, 49).Select(i => new[] { (i / 7 / 3.0) - 1, (i % 7 / 3.0) - 1 }),
    ];
    private static readonly double[] Targets = [.. Rows.Select(row => row[0] * row[1])];

    [Fact]
    public void Its_gradient_matches_central_differences()
    {
        var weights = Enumerable.Range(1, 17).Select(i => Math.Sin(i)).ToArray();
        double CostAt(int index, double shift) =>
            new SmallNetwork([.. weights.Select((w, i) => i == index ? w + shift : w)]).Cost(
                Rows,
                Targets,
                0.3,
                new double[17]
            );
        var gradient = new double[17];

        new SmallNetwork(weights).Cost(Rows, Targets, 0.3, gradient);

        Assert.All(gradient, (slope, i) => Assert.Equal((CostAt(i, 1e-5) - CostAt(i, -1e-5)) / 2e-5, slope, 1e-6));
    }

    [Fact]
    public void It_learns_a_product_that_no_plane_can()
    {
        var network = SmallNetwork.Fit(
            Rows,
            Targets,
            penalty: 1e-5,
            seed: 0,
            cancellation: TestContext.Current.CancellationToken
        );

        Assert.All(Rows, (row, i) => Assert.Equal(Targets[i], network.Predict(row), 0.05));
    }
}
