using static Forecasting.Series.Screening.LoadRules;

namespace Forecasting.Series.Screening;

/// <summary>
/// Finds a meter that has frozen at one value or dropped to zero, where the series is not in the habit of doing so.
/// </summary>
internal static class StillMeterRule
{
    private const int ShortestFreeze = 4;
    private const int FewestReadings = 12;

    /// <summary>The chance of a run below which it is a fault: about once in a thousand years of hours.</summary>
    private const double Implausible = 1e-7;

    /// <summary>A load under this share of the usual one is near zero.</summary>
    private const double NearZeroShare = 0.15;

    /// <summary>With more runs of zeros than this in four weeks, zero is an ordinary reading.</summary>
    private const int MostZeroRuns = 12;

    /// <summary>A meter that repeats itself this often is coarse, so its long runs are only doubtful.</summary>
    private const double CoarseMeterRepeats = 0.15;

    public static void Apply(ReadOnlySpan<double> load, VerdictSheet sheet)
    {
        var start = sheet.From;
        while (start > 0 && start < load.Length && load[start - 1] == load[start])
        {
            start--;
        }

        for (int end; start < load.Length; start = end)
        {
            end = RunEnd(load, start);
            var isZero = load[start] == 0;
            if ((isZero || end - start >= ShortestFreeze) && !IsHabit(load, start, end))
            {
                sheet.Mark(load, start, end, isZero ? JudgeZeros(load, start, end) : JudgeRun(load, start, end));
            }
        }
    }

    private static int RunEnd(ReadOnlySpan<double> load, int start)
    {
        var end = start + 1;
        while (end < load.Length && load[end] == load[start])
        {
            end++;
        }

        return end;
    }

    /// <summary>
    /// Whether the same hour is as still on most other days or weeks, as at a plant that shuts at night or at weekends.
    /// </summary>
    private static bool IsHabit(ReadOnlySpan<double> load, int start, int end) =>
        (end - start < Day && Recurs(load, start, end, Day)) || (end - start < Week && Recurs(load, start, end, Week));

    private static bool Recurs(ReadOnlySpan<double> load, int start, int end, int period)
    {
        var (from, to) = Context(load.Length, start, end);
        var middle = (start + end) / 2;
        var seen = 0;
        var alike = 0;
        for (var hour = middle - ((middle - from) / period * period); hour < to; hour += period)
        {
            if (hour != middle && hour > 0 && !double.IsNaN(load[hour]))
            {
                seen++;
                var stillValue = load[start] == 0 ? 0 : load[hour - 1];
                alike += load[hour] == stillValue ? 1 : 0;
            }
        }

        return alike > 0 && 2 * alike > seen;
    }

    private static Verdict JudgeZeros(ReadOnlySpan<double> load, int start, int end)
    {
        var (from, to) = Context(load.Length, start, end);
        var sum = 0.0;
        var count = 0;
        var zeroRuns = 0;
        for (var hour = from; hour < to; hour++)
        {
            hour = hour == start ? end - 1 : hour;
            zeroRuns += load[hour] == 0 && (hour == from || load[hour - 1] != 0) ? 1 : 0;
            if (load[hour] != 0 && !double.IsNaN(load[hour]))
            {
                // The geometric mean is hardly moved by a stretch in another unit.
                sum = sum + Math.Log(Math.Abs(load[hour]));
                count = count + 1;
            }
        }

        if (count < FewestReadings || zeroRuns > MostZeroRuns)
        {
            return Verdict.Good;
        }

        var nearZero = NearZeroShare * Math.Exp(sum / count);
        var nearCount = 0;
        foreach (var value in load[from..to])
        {
            nearCount += value != 0 && value < nearZero ? 1 : 0;
        }

        var approached = (start > 0 && load[start - 1] < nearZero) || (end < load.Length && load[end] < nearZero);
        if (!approached && nearCount <= count / 100)
        {
            return Verdict.Dropout;
        }

        return end - start >= Day ? Verdict.Doubtful : Verdict.Good;
    }

    private static Verdict JudgeRun(ReadOnlySpan<double> load, int start, int end)
    {
        var (from, to) = Context(load.Length, start, end);
        var repeats = 0;
        var changes = 0;
        for (int hour = from, next; hour < to; hour = next)
        {
            next = RunEnd(load[..to], hour);
            if (!double.IsNaN(load[hour]) && (next <= start || hour >= end))
            {
                changes++;

                // Capped, so that an earlier long freeze does not excuse this one.
                repeats += Math.Min(next - hour, ShortestFreeze) - 1;
            }
        }

        var repeatChance = (repeats + 1.0) / (repeats + changes + 2);
        if (changes < FewestReadings || Math.Pow(repeatChance, end - start - 1) > Implausible)
        {
            return Verdict.Good;
        }

        return repeatChance < CoarseMeterRepeats ? Verdict.Frozen : Verdict.Doubtful;
    }
}
