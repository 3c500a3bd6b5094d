namespace Forecasting.Series.Scoring;

/// <summary>How close point forecasts came. An error is actual less forecast.</summary>
/// <param name="Count">The pairs scored.</param>
/// <param name="Mae">Mean absolute error.</param>
/// <param name="Rmse">Root mean squared error.</param>
/// <param name="Bias">Mean error.</param>
/// <param name="MapePercent">Mean absolute percentage error, or null when every actual is zero.</param>
/// <param name="ZeroActuals">The pairs that MAPE leaves out, since it is undefined at zero.</param>
/// <param name="IndexOfAgreement">Willmott's index: 1 is perfect.</param>
public sealed record Accuracy(
    int Count,
    double Mae,
    double Rmse,
    double Bias,
    double? MapePercent,
    int ZeroActuals,
    double IndexOfAgreement
)
{
    /// <summary>Scores the pairs in which both values are known, or returns null when there is none.</summary>
    public static Accuracy? Of(IEnumerable<(double Actual, double Forecast)> pairs)
    {
        var known = pairs.Where(pair => double.IsFinite(pair.Actual) && double.IsFinite(pair.Forecast)).ToList();
        if (known.Count == 0)
        {
            return null;
        }

        var mean = known.Average(pair => pair.Actual);
        double absolute = 0;
        double squared = 0;
        double signed = 0;
        double relative = 0;
        double potential = 0;
        var zeros = 0;
        foreach (var (actual, forecast) in known)
        {
            var error = actual - forecast;
            absolute += Math.Abs(error);
            squared += error * error;
            signed += error;
            potential += Math.Pow(Math.Abs(forecast - mean) + Math.Abs(actual - mean), 2);
            relative += actual == 0 ? 0 : Math.Abs(error / actual);
            zeros += actual == 0 ? 1 : 0;
        }

        var n = known.Count;
        double? mape = zeros == n ? null : 100 * relative / (n - zeros);
        var agreement = potential == 0 ? 1 : 1 - (squared / potential);
        return new(n, absolute / n, Math.Sqrt(squared / n), signed / n, mape, zeros, agreement);
    }

    /// <summary>The pinball loss of one quantile.</summary>
    public static double Pinball(double actual, double quantile, double level) =>
        Math.Max(level * (actual - quantile), (level - 1) * (actual - quantile));
}
