using static Forecasting.Series.Screening.LoadRules;

namespace Forecasting.Series.Screening;

/// <summary>
/// Finds up to three hours that leave the curve and come back. The steps in and out are compared with the steps at the
/// same hour of other days, and their size with both the load's level and its ordinary roughness. A real peak is
/// climbed, so it stays.
/// </summary>
internal static class SpikeRule
{
    public const int MaxWidth = 3;

    /// <summary>
    /// A spike that does not come straight back takes the hours until it does, up to this many: a meter's bad values
    /// differ.
    /// </summary>
    public const int LongestBurst = 12;

    private const double DoubtfulShare = 0.08;
    private const double CertainShare = 0.13;
    private const double DoubtfulRoughness = 3;
    private const double CertainRoughness = 6;

    /// <summary>A spike comes back by at least this share of the step that began it.</summary>
    private const double LeastReturn = 0.4;

    /// <summary>A series is as rough as its rougher hours, which are usually its ramps.</summary>
    private const double RoughnessQuantile = 0.93;

    public static void Apply(ReadOnlySpan<double> load, VerdictSheet sheet)
    {
        for (var hour = sheet.From; hour < load.Length; hour++)
        {
            if (!IsUsable(load, sheet, hour))
            {
                continue;
            }

            var (width, verdict) = IsUsable(load, sheet, hour - 1)
                ? Judge(load, sheet, hour)
                : (1, JudgeAfterGap(load, sheet, hour));
            if (verdict != Verdict.Good)
            {
                width =
                    verdict == Verdict.Spike && IsUsable(load, sheet, hour - 1)
                        ? Burst(load, sheet, hour, width)
                        : width;
                sheet.Mark(load, hour, hour + width, verdict);

                // The step back is explained by this spike, and is not the start of another.
                hour += width;
            }
        }
    }

    private static bool IsUsable(ReadOnlySpan<double> load, VerdictSheet sheet, int hour) =>
        (uint)hour < (uint)load.Length && !double.IsNaN(load[hour]) && !sheet.IsBad(hour);

    private static double Step(ReadOnlySpan<double> load, int hour) =>
        hour > 0 && hour < load.Length ? load[hour] - load[hour - 1] : double.NaN;

    private static (int Width, Verdict Verdict) Judge(ReadOnlySpan<double> load, VerdictSheet sheet, int hour)
    {
        var level = Math.Abs(load[hour - 1]);
        if (IsFamiliar(load, hour, level))
        {
            return default;
        }

        var into = ExcessStep(load, hour);
        if (!(Math.Abs(into) > DoubtfulShare * level))
        {
            return default;
        }

        for (var width = 1; width <= MaxWidth; width++)
        {
            // Several odd hours together are more often real, such as a storm or a strike, so they must be further out.
            var caution = width == 1 ? 1 : 2;
            if (!IsUsable(load, sheet, hour + width))
            {
                return (width, JudgeSize(load, hour, BeyondOtherDays(load, hour) / caution, level));
            }

            var back = ExcessStep(load, hour + width);
            if (into * back < 0 && Math.Abs(back) > LeastReturn * Math.Abs(into))
            {
                var size = Math.Min(Math.Abs(into), Math.Abs(back));
                var isNew = BeyondOtherDays(load, hour) + BeyondOtherDays(load, hour + width) > size / 2;
                return (width, isNew ? JudgeSize(load, hour, size / caution, level) : Verdict.Good);
            }
        }

        return default;
    }

    /// <summary>
    /// The hours from a spike until the load is back on its curve, or the spike's own if the load has moved for good.
    /// </summary>
    private static int Burst(ReadOnlySpan<double> load, VerdictSheet sheet, int hour, int spikeWidth)
    {
        var away = 0.0;
        for (var width = 0; width <= LongestBurst; width++)
        {
            away += IsUsable(load, sheet, hour + width) ? ExcessStep(load, hour + width) : double.NaN;
            if (
                width >= spikeWidth
                && JudgeSize(load, hour, Math.Abs(away) / 2, Math.Abs(load[hour - 1])) != Verdict.Spike
            )
            {
                return width;
            }
        }

        return spikeWidth;
    }

    /// <summary>
    /// Whether a reading lies outside the range of the week or more before it by more than both that range and the
    /// load's size.
    /// </summary>
    private static bool IsFarOutOfRange(ReadOnlySpan<double> load, int hour)
    {
        var least = double.MaxValue;
        var most = double.MinValue;
        var count = 0;
        foreach (var value in load[Math.Max(0, hour - ContextHours)..hour])
        {
            if (!double.IsNaN(value))
            {
                least = Math.Min(least, value);
                most = Math.Max(most, value);
                count++;
            }
        }

        return count >= Week
            && least < most
            && Math.Max(load[hour] - most, least - load[hour]) > Math.Max(most - least, Math.Abs(most + least) / 2);
    }

    /// <summary>
    /// A reading with no predecessor is held against the two after it, or failing those against the past's range.
    /// </summary>
    private static Verdict JudgeAfterGap(ReadOnlySpan<double> load, VerdictSheet sheet, int hour)
    {
        if (!IsUsable(load, sheet, hour + 1) || !IsUsable(load, sheet, hour + 2))
        {
            return IsFarOutOfRange(load, hour) ? Verdict.Spike : Verdict.Good;
        }

        if (IsFamiliar(load, hour + 1, Math.Abs(load[hour + 1])))
        {
            return Verdict.Good;
        }

        var size = BeyondOtherDays(load, hour + 1);
        return BeyondOtherDays(load, hour + 2) < size / 4
            ? JudgeSize(load, hour, size / 2, Math.Abs(load[hour + 1]))
            : Verdict.Good;
    }

    /// <summary>The quick way out for nearly every reading: its step is much like yesterday's or last week's.</summary>
    private static bool IsFamiliar(ReadOnlySpan<double> load, int hour, double level)
    {
        var step = Step(load, hour);
        return Math.Abs(step - Step(load, hour - Day)) <= DoubtfulShare / 2 * level
            || Math.Abs(step - Step(load, hour - Week)) <= DoubtfulShare / 2 * level;
    }

    /// <summary>The step into an hour, less the median step into that hour on other days.</summary>
    private static double ExcessStep(ReadOnlySpan<double> load, int hour)
    {
        Span<double> steps = stackalloc double[(ContextHours / Day) + 2];
        return Step(load, hour) - Quantile(OtherDays(load, hour, steps), 0.5);
    }

    /// <summary>How far the step into an hour lies outside those of other days, their wildest aside.</summary>
    private static double BeyondOtherDays(ReadOnlySpan<double> load, int hour)
    {
        var steps = OtherDays(load, hour, stackalloc double[(ContextHours / Day) + 2]);
        if (steps.IsEmpty)
        {
            return 0;
        }

        steps.Sort();
        var spare = steps.Length > 14 ? 1 : 0;
        return Math.Max(0, Math.Max(Step(load, hour) - steps[^(1 + spare)], steps[spare] - Step(load, hour)));
    }

    private static Span<double> OtherDays(ReadOnlySpan<double> load, int hour, Span<double> room)
    {
        var (from, to) = Context(load.Length, hour, hour + 1);
        var count = 0;
        for (var other = hour - ((hour - from) / Day * Day); other < to; other += Day)
        {
            if (other != hour && Step(load, other) is var step && !double.IsNaN(step))
            {
                room[count++] = step;
            }
        }

        return room[..count];
    }

    private static Verdict JudgeSize(ReadOnlySpan<double> load, int hour, double size, double level)
    {
        if (!(size > DoubtfulShare * level))
        {
            return Verdict.Good;
        }

        // Roughness is how much the curve's bend differs from a day before.
        var (from, to) = Context(load.Length, hour, hour + 1);
        Span<double> bends = stackalloc double[ContextHours + 1];
        Span<double> sizes = stackalloc double[ContextHours + 1];
        var count = 0;
        for (var other = from; other < to; other++)
        {
            var bend =
                Math.Abs(
                    Step(load, other + 1) - Step(load, other) - Step(load, other + 1 - Day) + Step(load, other - Day)
                ) / 2;
            if (!double.IsNaN(bend) && Math.Abs(other - hour) > MaxWidth && Math.Abs(other - Day - hour) > MaxWidth)
            {
                bends[count] = bend;
                sizes[count] = Math.Abs(load[other]);
                count++;
            }
        }

        if (count < Day / 2)
        {
            return Verdict.Good;
        }

        var roughness = Quantile(bends[..count], RoughnessQuantile);

        // Near zero every change is a large share of the level.
        level = Math.Max(level, Quantile(sizes[..count], 0.5) / 2);
        if (size > CertainShare * level && size > CertainRoughness * roughness)
        {
            return Verdict.Spike;
        }

        return size > DoubtfulShare * level && size > DoubtfulRoughness * roughness ? Verdict.Doubtful : Verdict.Good;
    }
}
