using Forecasting.Series.Problems;

namespace Forecasting.Models.Annual;

/// <summary>Judges a forecast by what its series has done before.</summary>
internal static class Plausibility
{
    /// <summary>
    /// The steps ahead, from 1, at which a positive series is forecast at or below zero, or any series has
    /// moved by more than twice its largest yearly change for every year ahead.
    /// </summary>
    public static IEnumerable<int> Breaches(double[] load, IReadOnlyList<double> forecast)
    {
        var positive = load.Min() > 0;
        var pace = 2 * LargestChange(load, 1);
        return Enumerable
            .Range(1, forecast.Count)
            .Where(h => (positive && forecast[h - 1] <= 0) || !(Math.Abs(forecast[h - 1] - load[^1]) <= h * pace));
    }

    /// <summary>Flags the breaches, and a move over twice as large as any that history made in as many years.</summary>
    public static Finding? Flag(double[] load, IReadOnlyList<double> forecast, int lastYear)
    {
        var unmatched = Enumerable
            .Range(1, Math.Min(forecast.Count, load.Length / 2))
            .Where(h => Math.Abs(forecast[h - 1] - load[^1]) > 2 * LargestChange(load, h));
        var steps = Breaches(load, forecast).Union(unmatched).Order().ToList();
        if (steps.Count == 0)
        {
            return null;
        }

        var value = forecast[steps[0] - 1];
        var why =
            value <= 0 && load.Min() > 0
                ? "although every known year is positive"
                : $"a move from {Notation.Show(load[^1])} in {lastYear} at over twice the fastest pace in the history";
        var message =
            $"The forecast for {lastYear + steps[0]} is {Notation.Show(value)}, {why}. "
            + "Compare it with other methods before relying on it.";
        return Finding.Warning(Codes.ImplausibleForecast, message) with
        {
            Years = [.. steps.Select(h => lastYear + h)],
        };
    }

    private static double LargestChange(double[] load, int mostYears)
    {
        double largest = 0;
        for (var from = 0; from < load.Length; from++)
        {
            for (var to = from + 1; to <= Math.Min(from + mostYears, load.Length - 1); to++)
            {
                largest = Math.Max(largest, Math.Abs(load[to] - load[from]));
            }
        }

        return largest;
    }
}
