using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>The leads whose bands are tracked apart.</summary>
internal enum LeadRange
{
    Hour,
    Day,
    Week,
}

/// <summary>
/// How far recent misses have widened or narrowed the bands, after the adaptive conformal inference of Gibbs and
/// Candès (2021).
/// </summary>
/// <remarks>
/// There are two sets. Where a replay sees the same weather as the forecast did, its misses judge the whole band, the
/// allowance for weather included. Where it does not, they judge only the model's own part, and the allowance is added
/// afterwards in full.
/// </remarks>
internal sealed class BandScales(double[] logs)
{
    public const int Length = 2 * Ranges;

    private const int Ranges = 3;

    /// <summary>The bound on a scale's logarithm, which lets a band grow or shrink about sevenfold.</summary>
    private const double LargestLog = 2;

    /// <summary>Past the first day, the week's scale takes over from the day's in this many hours.</summary>
    private const double HandoverHours = 2 * HoursPerDay;

    /// <summary>
    /// For each range, how far one replay moves the logarithm of the width, for each share of its hours missed beyond
    /// a fifth.
    /// </summary>
    private static readonly double[] s_learningRates = [0.08, 0.12, 0.25];

    /// <summary>Scales that leave the bands as they were calibrated.</summary>
    public BandScales()
        : this(new double[Length]) { }

    public double[] Logs => logs;

    public BandScales Copy() => new([.. logs]);

    /// <summary>What the band at a lead, in hours from 1, is multiplied by.</summary>
    public double Factor(int lead, bool whole)
    {
        var isFirstDay = lead <= HoursPerDay;
        var day = logs[IndexOf(LeadRange.Day, whole)];
        var other = logs[IndexOf(isFirstDay ? LeadRange.Hour : LeadRange.Week, whole)];
        var otherShare = isFirstDay ? 1.0 / (lead * lead) : Math.Min(1, (lead - HoursPerDay) / HandoverHours);

        // The day's scale has the most evidence, so the others are departures from half of it.
        return Math.Exp(double.Lerp(day, (day / 2) + other, otherShare));
    }

    public void Learn(LeadRange range, bool whole, double excessMisses)
    {
        var index = IndexOf(range, whole);
        var moved = logs[index] + (s_learningRates[(int)range] * excessMisses);
        logs[index] = Math.Clamp(moved, -LargestLog, LargestLog);
    }

    private static int IndexOf(LeadRange range, bool whole) => (whole ? Ranges : 0) + (int)range;
}
