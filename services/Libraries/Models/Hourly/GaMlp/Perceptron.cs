using System.Numerics.Tensors;
using Forecasting.Models.Hourly.ClockHours;
using Forecasting.Models.Numerics;

namespace Forecasting.Models.Hourly.GaMlp;

/// <summary>A network of 16 sigmoid units and a linear output.</summary>
/// <remarks>
/// Its weights are each unit's input weights and then its bias; then the output's weights and its bias.
/// </remarks>
internal static class Perceptron
{
    public const int Units = 16;

    private const double Tolerance = 1e-9;

    public static int WeightCount(int inputs) => (Units * (inputs + 2)) + 1;

    public static double Predict(ReadOnlySpan<double> weights, ReadOnlySpan<double> row)
    {
        var stride = row.Length + 1;
        var result = weights[^1];
        for (var unit = 0; unit < Units; unit++)
        {
            var own = weights.Slice(unit * stride, stride);
            result +=
                weights[(Units * stride) + unit] / (1 + Math.Exp(-own[^1] - TensorPrimitives.Dot(own[..^1], row)));
        }

        return result;
    }

    /// <summary>Moves the weights downhill by L-BFGS, and returns their mean squared error.</summary>
    public static double Refine(double[] weights, TrainingRows table, int iterations, CancellationToken cancellation) =>
        Lbfgs.Minimize(Objective(table), weights, iterations, Tolerance, cancellation);

    /// <summary>
    /// The mean squared error, and its gradient by backpropagation. Each step runs down a whole column.
    /// </summary>
    internal static Func<double[], double[], double> Objective(TrainingRows table)
    {
        var count = table.Targets.Length;
        double[][] columns = [.. table.Columns(), [.. Enumerable.Repeat(1.0, count)]];
        double[][] hidden = [.. Enumerable.Range(0, Units).Select(_ => new double[count])];
        var errors = new double[count];
        var deltas = new double[count];
        var output = Units * columns.Length;
        return (weights, gradient) =>
        {
            TensorPrimitives.Subtract(weights[^1], table.Targets, errors);
            foreach (var (unit, activity) in hidden.Index())
            {
                Array.Clear(activity);
                for (var i = 0; i < columns.Length; i++)
                {
                    TensorPrimitives.MultiplyAdd(columns[i], weights[(unit * columns.Length) + i], activity, activity);
                }

                TensorPrimitives.Sigmoid<double>(activity, activity);
                TensorPrimitives.MultiplyAdd(activity, weights[output + unit], errors, errors);
            }

            gradient[^1] = 2 * TensorPrimitives.Sum<double>(errors) / count;
            foreach (var (unit, activity) in hidden.Index())
            {
                gradient[output + unit] = 2 * TensorPrimitives.Dot<double>(errors, activity) / count;
                TensorPrimitives.Subtract(1.0, activity, deltas);
                TensorPrimitives.Multiply<double>(deltas, activity, deltas);
                TensorPrimitives.Multiply<double>(deltas, errors, deltas);
                for (var i = 0; i < columns.Length; i++)
                {
                    gradient[(unit * columns.Length) + i] =
                        2 * weights[output + unit] * TensorPrimitives.Dot<double>(deltas, columns[i]) / count;
                }
            }

            return TensorPrimitives.SumOfSquares<double>(errors) / count;
        };
    }
}
