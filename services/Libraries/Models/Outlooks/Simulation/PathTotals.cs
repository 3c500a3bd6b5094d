using System.Runtime.CompilerServices;
using Forecasting.Models.Hourly.Auto;

namespace Forecasting.Models.Outlooks.Simulation;

/// <summary>Each path's energy and peak over one period, in units of the history's mean load.</summary>
internal sealed class PathTotals(int paths)
{
    public double[] Energy { get; } = new double[paths];

    public double[] Peak { get; } = new double[paths];

    public byte[] PeakHour { get; } = new byte[paths];

    /// <summary>The totals of consecutive periods taken as one.</summary>
    public static PathTotals Join(IReadOnlyList<PathTotals> periods)
    {
        var joined = new PathTotals(periods[0].Peak.Length);
        Array.Fill(joined.Peak, double.NegativeInfinity);
        foreach (var period in periods)
        {
            for (var path = 0; path < joined.Peak.Length; path++)
            {
                joined.Energy[path] += period.Energy[path];
                if (period.Peak[path] > joined.Peak[path])
                {
                    joined.Peak[path] = period.Peak[path];
                    joined.PeakHour[path] = period.PeakHour[path];
                }
            }
        }

        return joined;
    }

    public double[] Of(LoadMeasure measure) => measure == LoadMeasure.Peak ? Peak : Energy;

    /// <summary>The clock hour in which most paths have their peak.</summary>
    public int LikeliestPeakHour() => PeakHour.CountBy(hour => hour).MaxBy(hour => (hour.Value, -hour.Key)).Key;

    /// <param name="path">The path.</param>
    /// <param name="days">Its load.</param>
    /// <param name="realHours">How often each clock hour of those days occurs.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(int path, ReadOnlySpan<Profile> days, ReadOnlySpan<Profile> realHours)
    {
        Profile sum = 0;
        Profile highest = float.NegativeInfinity;
        for (var day = 0; day < days.Length; day++)
        {
            sum += days[day] * realHours[day];
            highest = Profile.Max(highest, days[day]);
        }

        var peak = highest.Highest;
        Energy[path] = (double)sum.Mean * Profile.Hours;
        Peak[path] = peak;
        PeakHour[path] = (byte)Profile.Flat(ref highest).IndexOf(peak);
    }
}
