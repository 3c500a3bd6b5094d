using Forecasting.Diagnostics.Layouts;
using Forecasting.Diagnostics.Times;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Tracks;

/// <summary>
/// Turns a meter's register, which counts up the energy used so far, into the energy of each interval.
/// </summary>
internal static class Registers
{
    /// <summary>
    /// Load falls about as often as it rises. A register that is reset each day still rises this much oftener.
    /// </summary>
    private const int RisesPerFall = 15;

    /// <summary>A rise this many times the usual large one is a new meter or a glitch, and not use.</summary>
    private const double JumpRatio = 50;

    /// <summary>
    /// A fall is a rollover if bridging it gives a rise of at most this many times the usual large one.
    /// </summary>
    private const double RolloverRatio = 3;

    private const int MostNamed = 5;

    /// <summary>Load can rise through a whole morning, but not through a whole day.</summary>
    private static readonly Duration s_shortestSpan = Duration.FromHours(23);

    /// <param name="track">Rows in order of time, one for each.</param>
    /// <param name="given">What the caller says that the values are.</param>
    /// <param name="zone">The zone in which messages give times.</param>
    /// <param name="findings">Receives what was done or suspected.</param>
    public static Track ToLoad(Track track, Readings given, DateTimeZone zone, List<Finding> findings)
    {
        var isGiven = given == Readings.Register;
        var mayBeRegister = given == Readings.Unspecified && track.Grain != Grain.Year;
        if (!isGiven && !(mayBeRegister && CountsUp(track)))
        {
            return track;
        }

        // Days and months of real load can rise for long, and a straight line is likelier made up than metered.
        var rises = Changes(track.Load).Where(change => change > 0).Order().ToList();
        var isStraight = rises.Count > 0 && rises[^1] - rises[0] < 1e-6 * rises[^1];
        var isCertain =
            isGiven || new ColumnName(track.Header).IsRegister || (track.Grain == Grain.Hour && !isStraight);
        if (!isCertain)
        {
            const string Suspicion =
                "The values only rise, as a meter's register does, but were kept as load. "
                + "Give `readings=READINGS_REGISTER` to take their increase, "
                + "or `readings=READINGS_LOAD` if they are load.";
            findings.Add(Finding.Warning(Codes.RegisterSuspected, Suspicion));
            return track;
        }

        if (!isGiven)
        {
            const string Repair =
                "The values are a cumulative register that only counts up, so the load is their increase from one "
                + "reading to the next. `readings=READINGS_LOAD` keeps them as they are.";
            findings.Add(Finding.Warning(Codes.RegisterDifferenced, Repair));
        }

        var largeRise = rises.ElementAtOrDefault(rises.Count * 9 / 10);
        return track.WithLoad(Increases(track, largeRise, zone, findings)) with { IsEnergy = true };
    }

    private static IEnumerable<double> Changes(double[] values)
    {
        var known = values.Where(double.IsFinite);
        return known.Zip(known.Skip(1), (before, after) => after - before);
    }

    private static bool CountsUp(Track track)
    {
        var rises = 0;
        var falls = 0;
        var previous = double.NaN;
        foreach (var value in track.Load)
        {
            rises += value > previous ? 1 : 0;
            falls += value < previous ? 1 : 0;
            previous = double.IsNaN(value) ? previous : value;
        }

        return rises >= RisesPerFall * Math.Max(1, falls) && track.Times[^1] - track.Times[0] >= s_shortestSpan;
    }

    private static double[] Increases(Track track, double largeRise, DateTimeZone zone, List<Finding> findings)
    {
        var register = track.Load;
        var load = new double[register.Length];
        Array.Fill(load, double.NaN);
        var breaks = new List<int>();
        for (var row = 1; row < register.Length; row++)
        {
            // How the energy across a gap was spread is unknown.
            if (FollowsGap(track.Times, row))
            {
                continue;
            }

            var increase = register[row] - register[row - 1];
            if (increase < 0 || increase > JumpRatio * largeRise)
            {
                breaks.Add(row);
                increase = AcrossRollover(register[row - 1], register[row], largeRise);
            }

            // A register is read at a moment, which ends one interval and starts the next.
            load[track.WasStampedAtEnds ? row : row - 1] = Subtracted(increase, register[row - 1]);
        }

        if (breaks.Count > 0)
        {
            var times = string.Join(", ", breaks.Take(MostNamed).Select(row => track.When(row, zone)));
            var more = breaks.Count > MostNamed ? $" and {breaks.Count - MostNamed:N0} later times" : "";
            var message =
                $"The register falls or jumps at {times}{more}. "
                + "Where it rolled over it was bridged; at a reset or a new meter, the interval is a gap.";
            findings.Add(Finding.Warning(Codes.RegisterReset, message));
        }

        return load;
    }

    /// <summary>Whether the distance to a row is longer than those around it, which may change along a file.</summary>
    private static bool FollowsGap(Instant[] times, int row)
    {
        var around = times[Math.Max(0, row - 4)..Math.Min(times.Length, row + 4)];
        return times[row] - times[row - 1] > Spacing.Usual(around) * 1.5;
    }

    /// <summary>The increase if the register went past its highest digits or bits, or else NaN.</summary>
    private static double AcrossRollover(double before, double after, double largeRise)
    {
        double[] capacities = [Math.Pow(10, Math.Floor(Math.Log10(before)) + 1), 1 << 16, 1 << 24, 1L << 32];
        var increases = capacities
            .Where(capacity => capacity > before && capacity > JumpRatio * largeRise)
            .Select(capacity => capacity - before + after);
        return increases.FirstOrDefault(
            increase => after < before && after >= 0 && increase <= RolloverRatio * largeRise,
            double.NaN
        );
    }

    /// <summary>Rounds off the digits that the subtraction of two large numbers leaves as noise.</summary>
    private static double Subtracted(double increase, double register)
    {
        const int TrustedDigits = 13;
        var wholeDigits = (int)Math.Log10(Math.Max(1, Math.Abs(register)));
        return double.IsNaN(increase)
            ? increase
            : Math.Round(increase, Math.Clamp(TrustedDigits - wholeDigits, 0, TrustedDigits));
    }
}
