using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Times;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Diagnostics.Intake;

/// <summary>Puts a settled track's rows at even steps.</summary>
internal static class Resampling
{
    private const int Hour = Stamp.HourSeconds;

    /// <summary>The start of a track's first hour: the local hour, unless its own hourly stamps lie elsewhere.</summary>
    public static long FirstHour(Track track, DateTimeZone zone)
    {
        var first = track.Times[0];
        if (first % 900 == 0 && Array.TrueForAll(track.Times, time => (time - first) % Hour == 0))
        {
            return first;
        }

        var phase = -zone.GetUtcOffset(Instant.FromUnixTimeSeconds(track.Times[^1])).Seconds;
        return phase + (Hour * (long)Math.Floor((first + Rounding(track, phase) - phase) / (double)Hour));
    }

    /// <summary>What is added to a time before its hour is taken: hourly rows that lie off the hour go to the nearest one.</summary>
    public static int Rounding(Track track, long hourStart) =>
        Steps.Usual(track.Times) > Hour * 2 / 3
        && 2 * track.Times.Count(time => (time - hourStart) % Hour != 0) > track.Times.Length
            ? (Hour / 2) - 1
            : 0;

    /// <summary>Each row's hour, counted from <paramref name="start"/>.</summary>
    public static int[] Hours(Track track, long start)
    {
        var shift = Rounding(track, start) - start;
        return Array.ConvertAll(track.Times, time => (int)Math.Floor((time + shift) / (double)Hour));
    }

    /// <summary>The mean of the known values at each step, and how many there were. Rows outside the steps are left out.</summary>
    public static (double[] Means, int[] Counts) Average(double[] values, int[] places, int count)
    {
        var (means, counts) = (new double[count], new int[count]);
        for (var row = 0; row < values.Length; row++)
        {
            if ((uint)places[row] < (uint)count && !double.IsNaN(values[row]))
            {
                means[places[row]] += values[row];
                counts[places[row]]++;
            }
        }

        for (var step = 0; step < count; step++)
        {
            means[step] = counts[step] switch
            {
                0 => double.NaN,
                1 => means[step],
                _ => WithoutNoise(means[step] / counts[step]),
            };
        }

        return (means, counts);
    }

    /// <summary>Hourly load from readings of an hour or less. Power is averaged and energy summed.</summary>
    public static double[] Load(
        Track track,
        long start,
        int[] places,
        int count,
        bool isEnergy,
        DateTimeZone zone,
        List<Finding> findings
    )
    {
        var (load, counts) = Average(track.Columns[Track.Load], places, count);
        if (counts.Max() <= 1)
        {
            return load;
        }

        var known = Enumerable.Range(0, count).Where(hour => counts[hour] > 0).ToArray();
        var incomplete = new List<int>();
        for (var i = 0; i < known.Length; i++)
        {
            // The resolution may change along a file, so an hour is short only if hours on both sides of it have more.
            var hour = known[i];
            var full = Math.Max(
                counts[hour],
                Math.Min(
                    Most(known.AsSpan(Math.Max(0, i - 12)..i), counts),
                    Most(known.AsSpan((i + 1)..Math.Min(known.Length, i + 13)), counts)
                )
            );
            full = full == int.MaxValue ? Math.Max(counts[hour], (int)(Hour / Steps.Usual(track.Times))) : full;
            if (counts[hour] < full)
            {
                incomplete.Add(hour);
            }

            load[hour] = isEnergy ? WithoutNoise(load[hour] * full) : load[hour];
        }

        findings.Add(
            Finding.Info(
                Codes.Resampled,
                isEnergy
                    ? "Readings of less than an hour are energy, and were summed to hours."
                    : "Readings of less than an hour were taken as power and averaged to hours. If they are energy, give --energy."
            )
        );
        if (incomplete.Count > 0)
        {
            Instant At(int hour) => Instant.FromUnixTimeSeconds(start + ((long)hour * Hour));
            findings.Add(
                Finding.Warning(
                    Codes.IncompleteHour,
                    $"{incomplete.Count:N0} incomplete hour{(incomplete.Count == 1 ? " was" : "s were")} estimated from the readings present: "
                        + $"{string.Join(", ", incomplete.Take(5).Select(hour => Wording.Time(At(hour), zone)))}{(incomplete.Count > 5 ? " and later" : "")}."
                ) with
                {
                    Start = At(incomplete[0]),
                    End = At(incomplete[^1] + 1),
                }
            );
        }

        return load;
    }

    /// <summary>Rounds off the last digits, in which a sum of decimals differs from what a person would get.</summary>
    public static double WithoutNoise(double value) =>
        Math.Abs(value) is > 1e-6 and < 1e15 ? (double)(decimal)value : value;

    private static int Most(ReadOnlySpan<int> hours, int[] counts)
    {
        var most = hours.IsEmpty ? int.MaxValue : 0;
        foreach (var hour in hours)
        {
            most = Math.Max(most, counts[hour]);
        }

        return most;
    }
}
