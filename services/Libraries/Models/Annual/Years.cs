using Forecasting.Series;

namespace Forecasting.Models;

/// <summary>Arithmetic on consecutive years.</summary>
internal static class Years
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
        for (int known = 0, next = 1; next < load.Length; next++)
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

    /// <summary>The change from each year to the next, taken <paramref name="times"/> times.</summary>
    public static double[] Difference(double[] load, int times = 1) =>
        times == 0 ? load : Difference([.. load.Zip(load.Skip(1), (before, after) => after - before)], times - 1);

    /// <summary>Rounds a coefficient for a report.</summary>
    public static string Show(double value) => $"{value:G7}";

    /// <summary>A term of a formula with its sign, such as " - 0.6·y(t-1)".</summary>
    public static string Term(double coefficient, string factor) => $" {(coefficient < 0 ? '-' : '+')} {Show(Math.Abs(coefficient))}{factor}";
}
