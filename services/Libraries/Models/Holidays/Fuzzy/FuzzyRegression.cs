using Forecasting.Models.Holidays.Occurrences;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Forecasting.Models.Holidays.Fuzzy;

/// <summary>
/// The two-stage fuzzy regression of Li et al. (2024): least squares on the modes, then a fuzzy adjustment δ.
/// </summary>
/// <remarks>
/// Unlike the printed program, it swaps a term's ends under a negative coefficient and keeps δ in order.
/// </remarks>
/// <param name="Structure">The terms.</param>
/// <param name="Coefficients">The intercept, then one for each term.</param>
/// <param name="Delta">The adjustment's low, mode and high.</param>
/// <param name="MeanError">E, the mean of (|low error| + 2|mode error| + |high error|)/4.</param>
internal sealed record FuzzyRegression(Structure Structure, double[] Coefficients, double[] Delta, double MeanError)
{
    private const double RankTolerance = 1e-10;

    /// <summary>Returns null when the terms are not independent over the rows.</summary>
    public static FuzzyRegression? Fit(
        Structure structure,
        IReadOnlyList<Triangle[]> rows,
        IReadOnlyList<Triangle> targets
    )
    {
        var svd = Matrix<double>
            .Build.DenseOfRows(rows.Select(row => structure.Terms.Select(term => Product(term, row).Mode).Prepend(1)))
            .Svd();
        if (svd.S.Count <= structure.Terms.Count || !(svd.S.Minimum() > RankTolerance * svd.S.Maximum()))
        {
            return null;
        }

        var first = new FuzzyRegression(
            structure,
            [.. svd.Solve(Vector<double>.Build.DenseOfEnumerable(targets.Select(target => target.Centre)))],
            [0, 0, 0],
            0
        );
        var fitted = rows.Select(first.Predict).ToList();
        double[] modes = [.. targets.Zip(fitted, (y, fit) => y.Centre - fit.Mode)];
        double[][] residuals =
        [
            [.. targets.Zip(fitted, (y, fit) => y.Centre - y.Spread - fit.Low)],
            [.. modes, .. modes],
            [.. targets.Zip(fitted, (y, fit) => y.Centre + y.Spread - fit.High)],
        ];
        var delta = OrderedMedians(residuals);
        return first with
        {
            Delta = delta,
            MeanError =
                residuals.Zip(delta, (part, shift) => part.Sum(residual => Math.Abs(residual - shift))).Sum()
                / (4 * rows.Count),
        };
    }

    public (double Low, double Mode, double High) Predict(Triangle[] inputs)
    {
        var low = Coefficients[0] + Delta[0];
        var mode = Coefficients[0] + Delta[1];
        var high = Coefficients[0] + Delta[2];
        foreach (var (term, b) in Structure.Terms.Zip(Coefficients.Skip(1)))
        {
            var value = Product(term, inputs);
            low = low + Math.Min(b * value.Low, b * value.High);
            mode = mode + (b * value.Mode);
            high = high + Math.Max(b * value.Low, b * value.High);
        }

        return (low, mode, high);
    }

    private static (double Low, double Mode, double High) Product(int[] term, Triangle[] inputs)
    {
        var low = 1.0;
        var mode = 1.0;
        var high = 1.0;
        foreach (var (centre, spread) in term.Select(input => inputs[input]))
        {
            double[] corners =
            [
                low * (centre - spread),
                low * (centre + spread),
                high * (centre - spread),
                high * (centre + spread),
            ];
            low = corners.Min();
            mode = mode * centre;
            high = corners.Max();
        }

        return (low, mode, high);
    }

    /// <summary>
    /// Each part's median, with neighbours pooled while they are out of order. This solves the paper's linear program
    /// exactly.
    /// </summary>
    private static double[] OrderedMedians(double[][] parts)
    {
        var groups = new List<(double[] Residuals, int Parts)>();
        foreach (var part in parts)
        {
            groups.Add((part, 1));
            while (groups is [.., var before, var last] && before.Residuals.Median() > last.Residuals.Median())
            {
                groups.RemoveAt(groups.Count - 1);
                groups[^1] = ([.. before.Residuals, .. last.Residuals], before.Parts + last.Parts);
            }
        }

        return [.. groups.SelectMany(group => Enumerable.Repeat(group.Residuals.Median(), group.Parts))];
    }
}
