using Forecasting.Series.Problems;

namespace Forecasting.Series.Data;

/// <summary>Arithmetic on consecutive years.</summary>
public static class Years
{
    /// <summary>Drops the gaps at either end.</summary>
    public static AnnualSeries Trim(AnnualSeries series)
    {
        var first = Math.Max(0, Array.FindIndex(series.Load, double.IsFinite));
        return series with { FirstYear = series.FirstYear + first, Load = series.Load[first..series.LoadCount] };
    }

    /// <summary>Bridges each gap with a straight line. Both ends must be known.</summary>
    public static double[] Interpolate(double[] load)
    {
        var filled = (double[])load.Clone();
        var known = 0;
        for (var next = 1; next < load.Length; next++)
        {
            if (double.IsFinite(load[next]))
            {
                for (var gap = known + 1; gap < next; gap++)
                {
                    filled[gap] = load[known] + ((load[next] - load[known]) * (gap - known) / (next - known));
                }

                known = next;
            }
        }

        return filled;
    }

    /// <summary>
    /// Tells of the gaps after <paramref name="afterYear"/> that <see cref="Interpolate"/> bridges, if there are any.
    /// </summary>
    public static IEnumerable<Finding> Gaps(AnnualSeries history, int afterYear)
    {
        var missing = Enumerable
            .Range(afterYear, history.LastYear - afterYear)
            .Where(year => double.IsNaN(history[year]))
            .ToList();
        if (missing.Count > 0)
        {
            var message =
                $"No value for {string.Join(", ", missing)}: a straight line between the neighbouring years stands in.";
            yield return Finding.Warning(Codes.YearsInterpolated, message) with
            {
                Years = missing,
            };
        }
    }

    /// <summary>The change from each year to the next, taken <paramref name="times"/> times.</summary>
    public static double[] Difference(double[] load, int times = 1) =>
        times == 0 ? load : Difference([.. load.Zip(load.Skip(1), (before, after) => after - before)], times - 1);
}
