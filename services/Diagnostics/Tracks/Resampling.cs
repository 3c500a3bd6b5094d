using Forecasting.Diagnostics.Times;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Diagnostics.Tracks;

/// <summary>Puts rows that are in order of time at a series' even steps.</summary>
internal static class Resampling
{
    /// <summary>The steps on either side whose counts of readings say how many a step should have.</summary>
    private const int StepsCompared = 12;

    private const int MostNamed = 5;

    /// <summary>Every zone's offset is a whole number of these.</summary>
    private static readonly Duration s_quarterHour = Duration.FromMinutes(15);

    /// <summary>The start of the first step: on the local clock, unless the rows are whole steps on another.</summary>
    public static Instant FirstStart(Instant[] times, Step step, DateTimeZone zone)
    {
        var first = times[0];
        var isOnSomeClock = first.ToUnixTimeTicks() % s_quarterHour.BclCompatibleTicks == 0;
        if (isOnSomeClock && CountOffSteps(times, first, step) == 0)
        {
            return first;
        }

        var lastStart = step.StartOf(times[^1], zone);
        return step.After(lastStart, step.Between(lastStart, first + Rounding(times, lastStart, step)));
    }

    /// <summary>
    /// What is added to a time before its step is taken, so that rows a step long that lie off the steps go to the
    /// nearest.
    /// </summary>
    public static Duration Rounding(Instant[] times, Instant start, Step step)
    {
        var areWholeSteps = Spacing.Usual(times) > step.Duration * 2 / 3;
        var mostLieOff = areWholeSteps && 2 * CountOffSteps(times, start, step) > times.Length;
        return mostLieOff ? (step.Duration / 2) - Duration.FromSeconds(1) : Duration.Zero;
    }

    /// <summary>Each row's step, counted from <paramref name="start"/>.</summary>
    public static int[] Indexes(Instant[] times, Instant start, Step step)
    {
        var origin = start - Rounding(times, start, step);
        var length = step.Duration;
        var indexes = new int[times.Length];
        for (var row = 0; row < times.Length; row++)
        {
            // Most rows lie one step after the row before, which spares a division.
            var isNext = row > 0 && times[row] - times[row - 1] == length;
            indexes[row] = isNext ? indexes[row - 1] + 1 : step.Between(origin, times[row]);
        }

        return indexes;
    }

    /// <summary>The mean of the known values at each step. Rows outside the steps are left out.</summary>
    public static double[] Means(double[] values, int[] indexes, int count) => Average(values, indexes, count).Means;

    /// <summary>Each step's load, from readings of a step or less. Power is averaged and energy summed.</summary>
    /// <param name="track">The readings.</param>
    /// <param name="grid">The series whose steps are filled. Its own load is not read.</param>
    /// <param name="indexes">Each reading's step.</param>
    /// <param name="isEnergy">Whether the readings are energy.</param>
    /// <param name="findings">Receives what was done.</param>
    public static double[] Load(Track track, HourlySeries grid, int[] indexes, bool isEnergy, List<Finding> findings)
    {
        var (load, counts) = Average(track.Load, indexes, grid.Count);
        if (counts.Max() <= 1)
        {
            return load;
        }

        var known = Enumerable.Range(0, grid.Count).Where(step => counts[step] > 0).ToArray();
        var knownCounts = Array.ConvertAll(known, step => counts[step]);
        var incomplete = new List<int>();
        foreach (var (position, step) in known.Index())
        {
            var expected = CountAround(knownCounts, position) ?? (int)(grid.Step.Duration / Spacing.Usual(track.Times));
            if (counts[step] < expected)
            {
                incomplete.Add(step);
            }

            if (isEnergy)
            {
                load[step] = WithoutNoise(load[step] * Math.Max(counts[step], expected));
            }
        }

        var treatment = isEnergy
            ? $"are energy, and were summed to {grid.Step.Plural}."
            : $"were taken as power and averaged to {grid.Step.Plural}. If they are energy, give `energy`.";
        findings.Add(Finding.Info(Codes.Resampled, $"Readings of less than {grid.Step.InWords} {treatment}"));
        if (incomplete.Count > 0)
        {
            findings.Add(DescribeIncomplete(incomplete, grid));
        }

        return load;
    }

    /// <summary>Rounds off the last digits, in which a sum of decimals differs from what a person would get.</summary>
    public static double WithoutNoise(double value) =>
        Math.Abs(value) is > 1e-6 and < 1e15 ? (double)(decimal)value : value;

    /// <summary>The number of times that are not a whole number of steps from a start.</summary>
    private static int CountOffSteps(Instant[] times, Instant start, Step step)
    {
        var length = step.Duration;
        var count = 0;
        var isOff = false;
        for (var row = 0; row < times.Length; row++)
        {
            if (row == 0 || times[row] - times[row - 1] != length)
            {
                isOff = (times[row] - start).BclCompatibleTicks % length.BclCompatibleTicks != 0;
            }

            count += isOff ? 1 : 0;
        }

        return count;
    }

    private static (double[] Means, int[] Counts) Average(double[] values, int[] indexes, int count)
    {
        var sums = new double[count];
        var counts = new int[count];
        for (var row = 0; row < values.Length; row++)
        {
            if ((uint)indexes[row] < (uint)count && !double.IsNaN(values[row]))
            {
                sums[indexes[row]] += values[row];
                counts[indexes[row]]++;
            }
        }

        for (var step = 0; step < count; step++)
        {
            sums[step] = counts[step] switch
            {
                0 => double.NaN,
                1 => sums[step],
                _ => WithoutNoise(sums[step] / counts[step]),
            };
        }

        return (sums, counts);
    }

    /// <summary>
    /// The readings that a step should have, or null for a step with no neighbours. The resolution may change along a
    /// file, so a step is short only if steps on both sides of it have more.
    /// </summary>
    private static int? CountAround(int[] counts, int position)
    {
        var before = new ArraySegment<int>(counts)[Math.Max(0, position - StepsCompared)..position];
        var after = new ArraySegment<int>(counts)[
            (position + 1)..Math.Min(counts.Length, position + 1 + StepsCompared)
        ];
        return (before.Count, after.Count) switch
        {
            (0, 0) => null,
            (0, _) => after.Max(),
            (_, 0) => before.Max(),
            _ => Math.Min(before.Max(), after.Max()),
        };
    }

    private static Finding DescribeIncomplete(List<int> steps, HourlySeries grid)
    {
        var named = string.Join(
            ", ",
            steps.Take(MostNamed).Select(step => Wording.Time(grid.TimeAt(step), grid.Info.Zone))
        );
        var plural = grid.Step.Plural;
        var hours = steps.Count == 1 ? $"{plural[..^1]} was" : $"{plural} were";
        var more = steps.Count > MostNamed ? " and later" : "";
        var message = $"{steps.Count:N0} incomplete {hours} estimated from the readings present: {named}{more}.";
        return Finding.Warning(Codes.IncompleteHour, message) with
        {
            Start = grid.TimeAt(steps[0]),
            End = grid.TimeAt(steps[^1] + 1),
        };
    }
}
