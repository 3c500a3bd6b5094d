using Forecasting.Models.Numerics;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;

namespace Forecasting.Models.Annual.Smoothing;

/// <summary>The slope of a smoothing model.</summary>
internal enum SmoothingTrend
{
    None,
    Additive,
    Damped,
}

/// <summary>One exponential smoothing model, fitted by maximum likelihood.</summary>
internal sealed record SmoothingFit(SmoothingTrend Trend, SavedSmoothing Saved, double Aicc)
{
    private const double LeastRate = 1e-4;
    private const double LeastDamping = 0.8;
    private const double MostDamping = 0.98;

    /// <summary>A mean squared error under this, in scaled values, is rounding.</summary>
    private const double LeastVariance = 1e-20;

    /// <summary>The likelihood often has one peak at slow smoothing and another at fast.</summary>
    private static readonly double[] FirstRates = [-0.7, 0.7];

    public static SmoothingFit Of(
        double[] load,
        SmoothingTrend trend,
        bool relativeErrors,
        CancellationToken cancellation
    )
    {
        var changes = Years.Difference(load);
        var unit = changes.Average(Math.Abs);
        var size = load.Max(Math.Abs);
        var firstSlope = trend == SmoothingTrend.None ? 0 : changes.Take(10).Average();
        var parameters = trend switch
        {
            SmoothingTrend.None => 2,
            SmoothingTrend.Additive => 4,
            _ => 5,
        };

        SavedSmoothing Decode(double[] x)
        {
            var saved = new SavedSmoothing
            {
                Alpha = Between(LeastRate, 1 - LeastRate, x[0]),
                Level = load[0] - firstSlope + (unit * x[1]),
                RelativeErrors = relativeErrors,
            };
            if (trend != SmoothingTrend.None)
            {
                saved.Beta = Between(LeastRate, saved.Alpha, x[2] - 0.7);
                saved.Slope = firstSlope + (unit * x[3]);
                saved.Damping = trend == SmoothingTrend.Damped ? Between(LeastDamping, MostDamping, x[4]) : 1;
            }

            return saved;
        }

        // The likelihood as a standard deviation in units of a yearly change, which is near 1 as the minimizer wants.
        double Spread(double[] x)
        {
            var fitted = new SmoothingRule(Decode(x)).FittedValues(load);
            double squares = 0;
            double logSizes = 0;
            for (var t = 0; t < load.Length; t++)
            {
                var divisor = relativeErrors ? fitted[t] : size;
                squares += Math.Pow((load[t] - fitted[t]) / divisor, 2);
                logSizes += Math.Log(divisor / unit);
            }

            return double.IsFinite(logSizes)
                ? Math.Sqrt(Math.Max(squares / load.Length, LeastVariance)) * Math.Exp(logSizes / load.Length)
                : double.PositiveInfinity;
        }

        var (spread, best) = FirstRates
            .Select(rate => (double[])[rate, .. new double[parameters - 1]])
            .Select(point =>
                (
                    Spread: Lbfgs.Minimize(Spread, point, iterations: 100, tolerance: 1e-9, cancellation),
                    Saved: Decode(point)
                )
            )
            .MinBy(fit => fit.Spread);
        best.Variance =
            new SmoothingRule(best).Residuals(load).Sum(error => error * error) / Math.Max(1, load.Length - parameters);
        var deviance = load.Length * ((2 * Math.Log(spread * unit)) + Math.Log(2 * Math.PI) + 1);
        return new(trend, best, InformationCriterion.Aicc(deviance, parameters + 1, load.Length));
    }

    private static double Between(double least, double most, double angle) =>
        double.Lerp(least, most, (1 + Math.Sin(angle)) / 2);
}
