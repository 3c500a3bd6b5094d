using static Forecasting.Series.Screening.LoadRules;

namespace Forecasting.Series.Screening;

/// <summary>Finds stretches in another unit: cut off by a sudden jump, and a power of ten from the rest.</summary>
public static class UnitJumpRule
{
    /// <summary>No ordinary load changes by this factor in an hour.</summary>
    private const double Jump = 6;

    /// <summary>A stretch this many powers of ten from the rest is in another unit, whatever its season.</summary>
    private const double LeastDecades = 0.65;

    /// <summary>
    /// After this long a new unit is the series' unit, since it is the one that the next reading will come in.
    /// </summary>
    private const int SettledHours = 2 * Week;

    /// <summary>Rooftop solar holds a net load near zero for at most this many hours.</summary>
    private const int LongestDip = 8;

    /// <summary>Whether one typical load is so many times another that they cannot be in one unit.</summary>
    public static bool IsAnotherUnit(double ratio) => Math.Abs(Math.Log10(ratio)) > LeastDecades;

    internal static void Apply(ReadOnlySpan<double> load, VerdictSheet sheet)
    {
        if (Cuts(load) is not { } cuts || cuts.Count > 6 + (load.Length / 50))
        {
            return;
        }

        var stretches = new List<(int Start, int End, double Low, double Median)>();
        for (var i = 0; i <= cuts.Count; i++)
        {
            var start = i == 0 ? 0 : cuts[i - 1];
            var end = i == cuts.Count ? load.Length : cuts[i];
            var values = Array.FindAll(load[start..end].ToArray(), value => value != 0 && !double.IsNaN(value));
            stretches.Add((start, end, Quantile(values, 0.02), Quantile(values, 0.5)));
        }

        var last = stretches[^1];
        var usual =
            last.End - last.Start >= SettledHours ? last : stretches.MaxBy(stretch => stretch.End - stretch.Start);

        // Load that comes near zero by itself can rise sixfold in an hour with nothing wrong.
        if (usual.End - usual.Start < Day / 2 || usual.Median <= 0 || usual.Low < usual.Median / 4)
        {
            return;
        }

        foreach (var stretch in stretches)
        {
            var isDip = stretch.Median < usual.Median && IsDipToZero(load, stretch.Start, stretch.End, usual.Low);
            if (IsAnotherUnit(stretch.Median / usual.Median) && !isDip)
            {
                sheet.Mark(load, stretch.Start, stretch.End, Verdict.UnitJump);
            }
        }
    }

    /// <summary>
    /// Whether a short, low stretch is net load passing near zero: the load beside it was already lower than it usually
    /// gets, or the series has gone below zero.
    /// </summary>
    private static bool IsDipToZero(ReadOnlySpan<double> load, int start, int end, double usualLow)
    {
        if (end - start > LongestDip)
        {
            return false;
        }

        var isApproached = (start > 0 && load[start - 1] < usualLow) || (end < load.Length && load[end] < usualLow);
        var (from, to) = Context(load.Length, start, end);
        return isApproached || Array.Exists(load[from..to].ToArray(), value => value < 0);
    }

    private static List<int>? Cuts(ReadOnlySpan<double> load)
    {
        List<int>? cuts = null;
        var previous = double.NaN;
        for (var hour = 0; hour < load.Length; hour++)
        {
            if (load[hour] > 0)
            {
                if (Jumps(previous, load[hour]) && !IsHabit(load, hour))
                {
                    (cuts ??= []).Add(hour);
                }

                previous = load[hour];
            }
        }

        return cuts;
    }

    private static bool Jumps(double before, double after) => after > Jump * before || before > Jump * after;

    /// <summary>A plant that starts at the same hour every day or week jumps on schedule.</summary>
    private static bool IsHabit(ReadOnlySpan<double> load, int hour)
    {
        var alike = 0;
        foreach (var shift in (ReadOnlySpan<int>)[-2 * Week, -Week, -2 * Day, -Day, Day, 2 * Day, Week, 2 * Week])
        {
            var other = hour + shift;
            alike += other > 0 && other < load.Length && Jumps(load[other - 1], load[other]) ? 1 : 0;
        }

        return alike >= 2;
    }
}
