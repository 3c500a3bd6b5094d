using System.Numerics.Tensors;

namespace Forecasting.Models.Numerics;

/// <summary>Limited-memory BFGS with backtracking, for the smooth fits inside a method.</summary>
/// <remarks>
/// Math.NET's throws away its progress at the iteration cap or a failed line search, both of which are routine here.
/// </remarks>
internal static class Lbfgs
{
    private const int Memory = 10;
    private const int MostBacktracks = 30;
    private const double SufficientDecrease = 1e-4;
    private const double DifferenceStep = 1e-7;

    /// <summary>
    /// Descends from <paramref name="point"/>, which it moves to the best place found, and returns the cost there.
    /// </summary>
    /// <param name="objective">Returns the cost at its first argument, and writes the gradient into its second.</param>
    /// <param name="point">The start, and then the result.</param>
    /// <param name="iterations">The most steps to take.</param>
    /// <param name="tolerance">It stops when two steps running gain under this share of the cost.</param>
    /// <param name="cancellation">Checked at every step.</param>
    public static double Minimize(
        Func<double[], double[], double> objective,
        double[] point,
        int iterations,
        double tolerance,
        CancellationToken cancellation
    )
    {
        var latest = new double[point.Length];
        return Descend(x => objective(x, latest), (_, _) => [.. latest], point, iterations, tolerance, cancellation);
    }

    /// <summary>The same, with forward differences for the gradient. The coordinates should be of order 1.</summary>
    public static double Minimize(
        Func<double[], double> objective,
        double[] point,
        int iterations,
        double tolerance,
        CancellationToken cancellation
    )
    {
        double[] Gradient(double[] x, double cost)
        {
            var gradient = new double[x.Length];
            for (var i = 0; i < x.Length; i++)
            {
                var kept = x[i];
                x[i] += DifferenceStep;
                gradient[i] = (objective(x) - cost) / DifferenceStep;
                x[i] = kept;
            }

            return gradient;
        }

        return Descend(objective, Gradient, point, iterations, tolerance, cancellation);
    }

    /// <summary>The gradient is only ever asked for at the point last costed.</summary>
    private static double Descend(
        Func<double[], double> costAt,
        Func<double[], double, double[]> gradientAt,
        double[] point,
        int iterations,
        double tolerance,
        CancellationToken cancellation
    )
    {
        var cost = costAt(point);
        var gradient = gradientAt(point, cost);
        var history = new List<Curvature>();
        var trial = new double[point.Length];
        for (var idle = 0; iterations > 0 && idle < 2 && point.Length > 0; iterations--)
        {
            cancellation.ThrowIfCancellationRequested();
            var direction = Direction(gradient, history);
            var slope = TensorPrimitives.Dot<double>(gradient, direction);
            if (!(slope < 0))
            {
                break;
            }

            // No coordinate leaps by more than 1, which could land on a plateau of a squashing function.
            var length = Math.Min(1, 1 / Math.Abs(TensorPrimitives.MaxMagnitude<double>(direction)));
            double trialCost;
            for (var backtracks = 0; ; backtracks++, length *= 0.3)
            {
                TensorPrimitives.MultiplyAdd(direction, length, point, trial);
                trialCost = costAt(trial);
                if (trialCost <= cost + (SufficientDecrease * length * slope))
                {
                    break;
                }

                if (backtracks == MostBacktracks)
                {
                    return cost;
                }
            }

            var next = gradientAt(trial, trialCost);
            TensorPrimitives.Multiply(direction, length, direction);
            TensorPrimitives.Subtract<double>(next, gradient, gradient);
            Remember(history, new(direction, gradient, TensorPrimitives.Dot<double>(direction, gradient)));
            idle = cost - trialCost <= tolerance * Math.Abs(cost) ? idle + 1 : 0;
            cost = trialCost;
            gradient = next;
            trial.CopyTo(point, 0);
        }

        return cost;
    }

    private static void Remember(List<Curvature> history, Curvature latest)
    {
        // Where the surface curves downwards the old steps mislead, and plain descent gets off it faster.
        if (!(latest.Product > 0))
        {
            history.Clear();
            return;
        }

        history.Add(latest);
        history.RemoveRange(0, Math.Max(0, history.Count - Memory));
    }

    /// <summary>The two-loop recursion.</summary>
    private static double[] Direction(double[] gradient, List<Curvature> history)
    {
        var direction = new double[gradient.Length];
        TensorPrimitives.Negate<double>(gradient, direction);
        Span<double> shares = stackalloc double[Memory];
        for (var k = history.Count - 1; k >= 0; k--)
        {
            shares[k] = TensorPrimitives.Dot<double>(history[k].Step, direction) / history[k].Product;
            TensorPrimitives.MultiplyAdd(history[k].GradientChange, -shares[k], direction, direction);
        }

        if (history is [.., var last])
        {
            TensorPrimitives.Multiply(
                direction,
                last.Product / TensorPrimitives.SumOfSquares<double>(last.GradientChange),
                direction
            );
        }

        for (var k = 0; k < history.Count; k++)
        {
            var correction =
                shares[k] - (TensorPrimitives.Dot<double>(history[k].GradientChange, direction) / history[k].Product);
            TensorPrimitives.MultiplyAdd(history[k].Step, correction, direction, direction);
        }

        return direction;
    }

    private sealed record Curvature(double[] Step, double[] GradientChange, double Product);
}
