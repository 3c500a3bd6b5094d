using Forecasting.Models.Saved;
using MathNet.Numerics.Statistics;

namespace Forecasting.Models.Hourly.ClockHours;

/// <summary>Puts features and target on a common scale, learnt from the training rows alone.</summary>
internal sealed class Scaling(SavedScaling saved)
{
    public SavedScaling Saved => saved;

    /// <summary>The features that are not constant.</summary>
    public int Varying => saved.Sizes.Count(size => size > 0);

    /// <summary>To mean 0 and standard deviation 1.</summary>
    public static Scaling Standard(TrainingRows table) =>
        Of(table, column =>
            (column.Average(), column.Min() == column.Max() ? 0 : column.PopulationStandardDeviation())
        );

    /// <summary>To [0, 1].</summary>
    public static Scaling Unit(TrainingRows table) => Of(table, column => (column.Min(), column.Max() - column.Min()));

    public double[] Features(ReadOnlySpan<double> row)
    {
        var scaled = new double[row.Length];
        for (var i = 0; i < row.Length; i++)
        {
            scaled[i] = saved.Sizes[i] > 0 ? (row[i] - saved.Offsets[i]) / saved.Sizes[i] : 0;
        }

        return scaled;
    }

    public TrainingRows Apply(TrainingRows table) =>
        new(
            [.. table.Rows.Select(row => Features(row))],
            [
                .. table.Targets.Select(target =>
                    saved.TargetSize > 0 ? (target - saved.TargetOffset) / saved.TargetSize : 0
                ),
            ]
        );

    public double Load(double scaled) => saved.TargetOffset + (saved.TargetSize * scaled);

    private static Scaling Of(TrainingRows table, Func<double[], (double Offset, double Size)> measure)
    {
        var columns = table.Columns().Select(measure).ToList();
        var target = measure(table.Targets);
        return new(
            new()
            {
                Offsets = { columns.Select(column => column.Offset) },
                Sizes = { columns.Select(column => column.Size) },
                TargetOffset = target.Offset,
                TargetSize = target.Size,
            }
        );
    }
}
