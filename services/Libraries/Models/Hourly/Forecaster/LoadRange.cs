using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>The least and the most of some hours' known load, by which a forecast's plausibility is judged.</summary>
internal readonly record struct LoadRange(double Least, double Most, int Count)
{
    /// <summary>
    /// A forecast may always leave the recent range by this share of the load, however flat that was.
    /// </summary>
    private const double PlausibleShare = 0.1;

    /// <summary>
    /// A forecast whose peak is this many times under every recent hour is doubtful, however wide their range.
    /// </summary>
    private const double DoubtfulFactor = 2;

    /// <summary>No weather takes a whole forecast this many times past every recent hour.</summary>
    private const double ImpossibleFactor = 5;

    private double LargestSize => Math.Max(Math.Abs(Least), Math.Abs(Most));

    public static LoadRange Of(ReadOnlySpan<double> load)
    {
        var least = double.PositiveInfinity;
        var most = double.NegativeInfinity;
        var count = 0;
        foreach (var value in load)
        {
            // A gap fails both comparisons.
            least = value < least ? value : least;
            most = value > most ? value : most;
            count += double.IsNaN(value) ? 0 : 1;
        }

        return new(least, most, count);
    }

    /// <summary>
    /// Flags a forecast that leaves this range by more than its width. True if it is so far off that the model must be
    /// another series'.
    /// </summary>
    public bool IsOfAnotherSize(ReadOnlySpan<double> load, List<Finding> findings)
    {
        var forecast = Of(load);
        var margin = Math.Max(Most - Least, PlausibleShare * Math.Abs(Most));
        var isTooLow = forecast.Least < Least - margin || (Least > 0 && forecast.Most < Least / DoubtfulFactor);
        if (!isTooLow && forecast.Most <= Most + margin)
        {
            return false;
        }

        var isImpossible =
            forecast.LargestSize > ImpossibleFactor * LargestSize
            || (Least > 0 && forecast.Most < Least / ImpossibleFactor);
        var isReplaced = isImpossible && Count >= NodaConstants.HoursPerDay && LargestSize > 0;
        var outcome = isReplaced ? ", so last week's load stands in" : "";
        var message =
            $"The model's forecast runs from {forecast.Least:G5} to {forecast.Most:G5}, "
            + $"far outside the recent {Least:G5} to {Most:G5}{outcome}. "
            + "Check the weather, and that the model was trained on load of this size.";
        findings.Add(Finding.Warning(Codes.ImplausibleForecast, message));
        return isReplaced;
    }
}
