using static Forecasting.Series.Screening.LoadRules;

namespace Forecasting.Series.Screening;

/// <summary>
/// Tells a dead meter's tiny noise from load, so that it can be judged as the zero that it stands for.
/// </summary>
/// <remarks>
/// Load in a smaller unit is tiny too, but each of its hours follows from the one before, and noise does not.
/// </remarks>
public static class DeadMeterRule
{
    /// <summary>A reading under this share of ordinary load is tiny.</summary>
    public const double TinyShare = 0.05;

    /// <summary>Fewer readings than this show no pattern, and are noise only if their signs differ.</summary>
    private const int FewestReadings = 6;

    /// <summary>
    /// Von Neumann's ratio, of the squared steps to the variance, is 2 for noise and near 0 for load.
    /// </summary>
    private const double LeastVonNeumannRatio = 1;

    /// <summary>A flat load has no pattern either, but its steps are a smaller share of it than this.</summary>
    private const double LeastRoughness = 0.1;

    /// <summary>Whether a day or more of readings all have one value, or are tiny noise.</summary>
    /// <param name="load">Raw hours.</param>
    /// <param name="ordinarySize">The size of the series' load when it is alive.</param>
    public static bool IsDead(ReadOnlySpan<double> load, double ordinarySize)
    {
        var known = Array.FindAll(load.ToArray(), double.IsFinite);
        if (known.Length < Day)
        {
            return false;
        }

        return known.Min() == known.Max() || (known.Average(Math.Abs) < TinyShare * ordinarySize && IsNoise(known));
    }

    /// <summary>The load with each run of tiny noise made zero. It is the same span where there is none.</summary>
    internal static ReadOnlySpan<double> WithNoiseAsZero(ReadOnlySpan<double> load)
    {
        double[]? copy = null;
        var previous = double.NaN;
        for (var start = 0; start < load.Length; start++)
        {
            var size = Math.Abs(load[start]);
            if (size < TinyShare * previous)
            {
                var run = TinyRun(load, start);
                if (run.ContainsAnyExcept(0, double.NaN) && IsNoise(Array.FindAll(run.ToArray(), double.IsFinite)))
                {
                    copy ??= [.. load];
                    MakeZero(copy.AsSpan(start, run.Length));
                }
            }

            previous = double.IsNaN(size) ? previous : size;
        }

        return copy ?? load;
    }

    /// <summary>The hours from one on that are tiny beside the least load of the day's readings before it.</summary>
    private static ReadOnlySpan<double> TinyRun(ReadOnlySpan<double> load, int start)
    {
        var least = double.PositiveInfinity;
        var compared = 0;
        for (var hour = start - 1; hour >= 0 && compared < Day; hour--)
        {
            least = double.MinNumber(least, Math.Abs(load[hour]));
            compared += double.IsNaN(load[hour]) ? 0 : 1;
        }

        var end = start;
        while (end < load.Length && !(Math.Abs(load[end]) >= TinyShare * least))
        {
            end++;
        }

        return load[start..end];
    }

    private static bool IsNoise(double[] known)
    {
        if (known.Length < FewestReadings)
        {
            return known.Length > 1 && known.Min() <= 0 && known.Max() >= 0;
        }

        var mean = known.Average();
        var squares = known.Sum(value => (value - mean) * (value - mean));
        var steps = known.Zip(known.Skip(1), (before, after) => after - before).ToList();
        return steps.Sum(step => step * step) > LeastVonNeumannRatio * squares
            && steps.Average(Math.Abs) > LeastRoughness * known.Average(Math.Abs);
    }

    private static void MakeZero(Span<double> run)
    {
        foreach (ref var value in run)
        {
            value = double.IsNaN(value) ? value : 0;
        }
    }
}
