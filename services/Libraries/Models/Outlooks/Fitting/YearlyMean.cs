using Forecasting.Models.Numerics;

namespace Forecasting.Models.Outlooks.Fitting;

/// <summary>The level of a daily series with its seasons taken out.</summary>
internal static class YearlyMean
{
    private const int Days = 365;

    /// <summary>
    /// Each day's centred mean over a year, held flat at both ends. A gap takes the value of a year earlier or later,
    /// so that a missing season does not move it.
    /// </summary>
    public static double[] Of(double[] daily)
    {
        var sums = new double[daily.Length + 1];
        var counts = new int[daily.Length + 1];
        for (var day = 0; day < daily.Length; day++)
        {
            var value = daily[day];
            for (var away = Days; double.IsNaN(value) && away < daily.Length; away += Days)
            {
                value = double.IsNaN(daily.At(day - away)) ? daily.At(day + away) : daily[day - away];
            }

            var isKnown = !double.IsNaN(value);
            sums[day + 1] = sums[day] + (isKnown ? value : 0);
            counts[day + 1] = counts[day] + (isKnown ? 1 : 0);
        }

        var width = Math.Min(Days, daily.Length);
        return [.. Enumerable.Range(0, daily.Length).Select(MeanAround)];

        double MeanAround(int day)
        {
            var from = Math.Clamp(day - (width / 2), 0, daily.Length - width);
            return (sums[from + width] - sums[from]) / (counts[from + width] - counts[from]);
        }
    }
}
