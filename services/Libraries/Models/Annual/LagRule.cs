using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using MathNet.Numerics.Statistics;

namespace Forecasting.Models.Annual;

/// <summary>
/// A regression of each year on the years before it, all scaled to [0, 1], whose forecasts are fed back for later
/// years.
/// </summary>
internal abstract class LagRule(SavedLagFrame frame) : IAnnualRule
{
    /// <summary>
    /// Scales a series, and lays it out as rows of lags, the oldest first, each with the year that follows.
    /// </summary>
    public static (SavedLagFrame Frame, double[][] Rows, double[] Targets) Tabulate(double[] load, int lags)
    {
        var low = load.Min();
        var high = load.Max();
        var frame = new SavedLagFrame
        {
            Lags = lags,
            Low = low,
            Range = high > low ? high - low : 1,
        };
        var scaled = Scale(frame, load);
        return (frame, Windows(scaled[..^1], lags), scaled[lags..]);
    }

    /// <summary>
    /// Sets the width of the intervals. These regressions give none, and their own errors flatter them,
    /// so they get those of a random walk with drift, or wider where they fit worse than it.
    /// </summary>
    public void Calibrate(double[] load)
    {
        frame.Changes = load.Length - 1;
        frame.Deviation = Math.Max(
            Years.Difference(load).StandardDeviation(),
            ((IAnnualRule)this).Residuals(load).Skip(frame.Lags).RootMeanSquare()
        );
    }

    public double[] FittedValues(double[] load) =>
        [
            .. Enumerable.Repeat(double.NaN, frame.Lags),
            .. Windows(Scale(frame, load[..^1]), frame.Lags).Select(row => Unscale(Next(row))),
        ];

    /// <summary>The point forecasts alone.</summary>
    public double[] Path(double[] load, int horizon)
    {
        double[] scaled = [.. Scale(frame, load[^frame.Lags..]), .. new double[horizon]];
        for (var h = 0; h < horizon; h++)
        {
            scaled[frame.Lags + h] = Next(scaled.AsSpan(h, frame.Lags));
        }

        return [.. scaled.Skip(frame.Lags).Select(Unscale)];
    }

    public IReadOnlyList<YearDistribution> Forecast(double[] load, int horizon) =>
        [
            .. Path(load, horizon)
                .Select(
                    (value, i) =>
                        new YearDistribution(
                            value,
                            frame.Deviation * Math.Sqrt((i + 1) * (1 + ((i + 1.0) / frame.Changes)))
                        )
                        {
                            Freedom = frame.Changes - 1,
                        }
                ),
        ];

    public abstract byte[] Save();

    protected static double[][] Windows(double[] values, int length) =>
        [.. Enumerable.Range(0, values.Length - length + 1).Select(first => values[first..(first + length)])];

    /// <summary>The scaled year that follows scaled lags.</summary>
    protected abstract double Next(ReadOnlySpan<double> lags);

    /// <summary>The scaling, as the end of a formula in z.</summary>
    protected string ScalingFormula => $"z = (y{Notation.Term(-frame.Low, "")})/{Notation.Show(frame.Range)}";

    protected double Unscale(double scaled) => frame.Low + (scaled * frame.Range);

    private static double[] Scale(SavedLagFrame frame, double[] load) =>
        [.. load.Select(value => (value - frame.Low) / frame.Range)];
}
