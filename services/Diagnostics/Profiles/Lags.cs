using Forecasting.Series.Data;
using Forecasting.V1;
using NodaTime;

namespace Forecasting.Diagnostics.Profiles;

/// <summary>Correlations of the load with earlier hours. A lag is a length of time, so gaps shift nothing.</summary>
internal static class Lags
{
    // Lags are in hours, whatever the series' step. A year is whole weeks, so that weekdays match.
    private const int Day = NodaConstants.HoursPerDay;
    private const int Week = NodaConstants.HoursPerWeek;
    private const int Year = 52 * Week;

    private const int FewestPairs = 24;

    /// <summary>
    /// Those of Najibi et al. (2022), doi:10.22109/jemt.2021.278673.1289, with the nearest hours and the weeks.
    /// </summary>
    private static readonly int[] s_loadLags = [1, 2, 3, Day, 2 * Day, Week, 2 * Week, Year, 2 * Year];

    private static readonly int[] s_inputLags = [0, 1, Day];

    /// <summary>At lags of an hour to a week, as far as there are enough pairs.</summary>
    public static IEnumerable<double> Autocorrelations(HourlySeries series) =>
        Enumerable.Range(1, Week).Select(lag => Correlation(series, series.Load, lag)).TakeWhile(double.IsFinite);

    public static IEnumerable<LagCorrelation> Ranked(HourlySeries series)
    {
        var ofLoad = s_loadLags.Select(lag => Of("load", series.Load, lag));
        var ofInputs = series.Inputs.SelectMany(input => s_inputLags.Select(lag => Of(input.Key, input.Value, lag)));
        return ofLoad
            .Concat(ofInputs)
            .Where(lag => double.IsFinite(lag.Correlation))
            .OrderByDescending(lag => Math.Abs(lag.Correlation));

        LagCorrelation Of(string name, double[] values, int lagHours) =>
            new()
            {
                Input = name,
                LagHours = lagHours,
                Correlation = Correlation(series, values, lagHours),
            };
    }

    /// <summary>Pearson's, over the steps where both are known; NaN when they are too few or do not vary.</summary>
    private static double Correlation(HourlySeries series, double[] earlier, int lagHours)
    {
        var load = series.Load;
        var lag = series.Step.Floor(Duration.FromHours(lagHours));

        // Measured from a first value, so that a large level does not swamp the sums of squares.
        var originX = Array.Find(earlier, double.IsFinite);
        var originY = Array.Find(load, double.IsFinite);
        var count = 0;
        var sumX = 0.0;
        var sumY = 0.0;
        var sumXx = 0.0;
        var sumYy = 0.0;
        var sumXy = 0.0;
        for (var step = lag; step < load.Length; step++)
        {
            var x = earlier[step - lag] - originX;
            var y = load[step] - originY;
            if (!double.IsNaN(x) && !double.IsNaN(y))
            {
                count++;
                sumX += x;
                sumY += y;
                sumXx += x * x;
                sumYy += y * y;
                sumXy += x * y;
            }
        }

        var spread = Math.Sqrt(sumXx - (sumX * sumX / count)) * Math.Sqrt(sumYy - (sumY * sumY / count));
        var covariance = sumXy - (sumX * sumY / count);
        return count >= FewestPairs && spread > 0 ? Math.Clamp(covariance / spread, -1, 1) : double.NaN;
    }
}
