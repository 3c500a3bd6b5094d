using NodaTime;

namespace Forecasting.Series.Screening;

/// <summary>
/// The screening rules for hourly load, as a pure function of the readings given. Each compares a reading with the same
/// series' four weeks around it, so neither the unit nor the kind of load matters.
/// </summary>
public static class LoadRules
{
    /// <summary>The history that the rules want before the readings judged. They make do with less.</summary>
    public const int ContextHours = 4 * Week;

    internal const int Day = NodaConstants.HoursPerDay;
    internal const int Week = NodaConstants.HoursPerWeek;

    private const int MostOnStack = 1024;

    /// <summary>
    /// Judges the newest readings, knowing nothing later. It allocates nothing unless the unit has jumped.
    /// </summary>
    /// <param name="load">
    /// Raw consecutive hours, NaN for a gap: a whole history, or the <see cref="ContextHours"/> up to an origin.
    /// </param>
    /// <param name="verdicts">
    /// Receives the verdicts on the last <c>verdicts.Length</c> hours, which may be all of them.
    /// </param>
    /// <remarks>
    /// A verdict can change once later readings are known: what looked like a spike may turn out to be a step.
    /// </remarks>
    public static void Judge(ReadOnlySpan<double> load, Span<Verdict> verdicts)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(verdicts.Length, load.Length);
        if (verdicts.Length == load.Length)
        {
            JudgeFrom(load, verdicts);
            return;
        }

        // Whether a reading is a spike depends on the verdicts just before it.
        var length = Math.Min(load.Length, verdicts.Length + SpikeRule.LongestBurst + SpikeRule.MaxWidth);
        var longer = length <= MostOnStack ? stackalloc Verdict[length] : new Verdict[length];
        JudgeFrom(load, longer);
        longer[^verdicts.Length..].CopyTo(verdicts);
    }

    /// <summary>
    /// The hours that a stretch is compared with: the four weeks before it, made up from later ones where history is
    /// short.
    /// </summary>
    internal static (int From, int To) Context(int count, int start, int end) =>
        (Math.Max(0, start - ContextHours), Math.Min(count, end + Math.Max(0, ContextHours - start)));

    /// <summary>Sorts the values and gives the one that a share of them lie below.</summary>
    internal static double Quantile(Span<double> values, double share)
    {
        values.Sort();
        return values.IsEmpty ? double.NaN : values[(int)(share * (values.Length - 1))];
    }

    private static void JudgeFrom(ReadOnlySpan<double> load, Span<Verdict> verdicts)
    {
        verdicts.Clear();
        load = DeadMeterRule.WithNoiseAsZero(load);
        var sheet = new VerdictSheet(verdicts, load.Length - verdicts.Length);
        UnitJumpRule.Apply(load, sheet);
        StillMeterRule.Apply(load, sheet);
        SpikeRule.Apply(load, sheet);
    }
}

/// <summary>Verdicts on the hours from <see cref="From"/> on, indexed like the load.</summary>
internal readonly ref struct VerdictSheet(Span<Verdict> verdicts, int from)
{
    private readonly Span<Verdict> verdicts = verdicts;

    public int From { get; } = from;

    public bool IsBad(int hour) => (uint)(hour - From) < (uint)verdicts.Length && verdicts[hour - From].IsBad();

    /// <summary>Marks the known readings of a stretch that are not already bad.</summary>
    public void Mark(ReadOnlySpan<double> load, int start, int end, Verdict verdict)
    {
        for (var hour = Math.Max(start, From); hour < end; hour++)
        {
            if (!double.IsNaN(load[hour]) && !IsBad(hour))
            {
                verdicts[hour - From] = verdict;
            }
        }
    }
}
