namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>The leads whose bands are tracked apart.</summary>
internal enum LeadRange
{
    Hour,
    Day,
    Week,
}

/// <summary>How far recent misses have widened or narrowed the bands, after the adaptive conformal inference of Gibbs and Candès (2021).</summary>
/// <remarks>
/// There are two sets. Where a replay sees the same weather as the forecast did, its misses judge the whole band, the allowance for
/// weather included. Where it does not, they judge only the model's own part, and the allowance is added afterwards in full.
/// </remarks>
internal sealed class BandScales(double[] logs)
{
    public const int Length = 6;

    private const double Widest = 2;

    /// <summary>How far one replay moves the logarithm of the width, for each share of its hours missed beyond a fifth.</summary>
    private static readonly double[] s_rates = [0.08, 0.12, 0.25];

    public double[] Logs => logs;

    public double Factor(int lead, bool whole)
    {
        // The day's scale has the most evidence, so the others are departures from half of it.
        var set = logs.AsSpan(whole ? 3 : 0, 3);
        var day = set[(int)LeadRange.Day];
        var (other, share) =
            lead <= 24 ? (LeadRange.Hour, 1.0 / (lead * lead)) : (LeadRange.Week, Math.Min(1, (lead - 24) / 48.0));
        return Math.Exp(double.Lerp(day, (day / 2) + set[(int)other], share));
    }

    public void Learn(LeadRange reach, bool whole, double excessMisses)
    {
        ref var log = ref logs[(whole ? 3 : 0) + (int)reach];
        log = Math.Clamp(log + (s_rates[(int)reach] * excessMisses), -Widest, Widest);
    }
}
