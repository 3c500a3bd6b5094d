using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.V1;

namespace Forecasting.Diagnostics.Profiles;

/// <summary>Correlations of the load with earlier hours. A lag is a length of time, so gaps shift nothing.</summary>
internal static class Lags
{
    private const int Week = 168;
    private const int Year = 52 * Week;
    private const int FewestPairs = 24;

    /// <summary>Those of Najibi et al. (2022), doi:10.22109/jemt.2021.278673.1289, with the nearest hours and the weeks.</summary>
    private static readonly int[] LoadLags = [1, 2, 3, 24, 48, Week, 2 * Week, Year, 2 * Year];

    private static readonly int[] InputLags = [0, 1, 24];

    /// <summary>At lags of an hour to a week, as far as there are enough pairs.</summary>
    public static IEnumerable<double> Autocorrelations(HourlySeries series) =>
        Enumerable.Range(1, Week).Select(lag => Correlation(series.Load, series.Load, lag)).TakeWhile(double.IsFinite);

    public static IEnumerable<LagCorrelation> Ranked(HourlySeries series) =>
        LoadLags
            .Select(lag => (Name: "load", Values: series.Load, Lag: lag))
            .Concat(
                series.Inputs.SelectMany(input =>
                    InputLags.Select(lag => (Name: input.Key, Values: input.Value, Lag: lag))
                )
            )
            .Select(pair => new LagCorrelation
            {
                Input = pair.Name,
                LagHours = pair.Lag,
                Correlation = Correlation(series.Load, pair.Values, pair.Lag),
            })
            .Where(lag => double.IsFinite(lag.Correlation))
            .OrderByDescending(lag => Math.Abs(lag.Correlation));

    /// <summary>Pearson's, over the hours where both are known; NaN when they are too few or do not vary.</summary>
    private static double Correlation(double[] load, double[] earlier, int lag)
    {
        // Measured from a first value, so that a large level does not swamp the sums of squares.
        var (originX, originY) = (Array.Find(earlier, double.IsFinite), Array.Find(load, double.IsFinite));
        var (count, sumX, sumY, sumXx, sumYy, sumXy) = (0, 0.0, 0.0, 0.0, 0.0, 0.0);
        for (var hour = lag; hour < load.Length; hour++)
        {
            var (x, y) = (earlier[hour - lag] - originX, load[hour] - originY);
            if (!double.IsNaN(x + y))
            {
                (count, sumX, sumY, sumXx, sumYy, sumXy) = (
                    count + 1,
                    sumX + x,
                    sumY + y,
                    sumXx + (x * x),
                    sumYy + (y * y),
                    sumXy + (x * y)
                );
            }
        }

        var spread = Math.Sqrt(sumXx - (sumX * sumX / count)) * Math.Sqrt(sumYy - (sumY * sumY / count));
        return count >= FewestPairs && spread > 0
            ? Math.Clamp((sumXy - (sumX * sumY / count)) / spread, -1, 1)
            : double.NaN;
    }
}
