using Forecasting.Models.Saved;
using Google.Protobuf;

namespace Forecasting.Models.Annual.Smoothing;

/// <summary>A level and a slope that each year's error corrects.</summary>
internal sealed class SmoothingRule(SavedSmoothing saved) : IAnnualRule
{
    public double[] FittedValues(double[] load) => Smooth(load).Fitted;

    public double[] Residuals(double[] load) =>
        [.. load.Zip(FittedValues(load), (actual, fitted) => (actual - fitted) / (saved.RelativeErrors ? fitted : 1))];

    public IReadOnlyList<YearDistribution> Forecast(double[] load, int horizon)
    {
        var (_, level, slope) = Smooth(load);
        var years = new List<YearDistribution>();

        // Each year's error lives on in later ones with the weight α + β(φ + … + φʲ). A relative error scales with the
        // mean square of the load.
        var weights = new double[horizon];
        var meanSquares = new double[horizon];
        double damped = 0;
        for (var h = 0; h < horizon; h++)
        {
            damped += Math.Pow(saved.Damping, h + 1);
            weights[h] = saved.Alpha + (saved.Beta * damped);
            var mean = level + (damped * slope);
            var inherited =
                saved.Variance * Enumerable.Range(0, h).Sum(j => weights[j] * weights[j] * meanSquares[h - 1 - j]);
            meanSquares[h] = saved.RelativeErrors ? (mean * mean) + inherited : 1;
            years.Add(new(mean, Math.Sqrt(inherited + (saved.Variance * meanSquares[h]))));
        }

        return years;
    }

    public byte[] Save() => saved.ToByteArray();

    private (double[] Fitted, double Level, double Slope) Smooth(double[] load)
    {
        var fitted = new double[load.Length];
        var level = saved.Level;
        var slope = saved.Slope;
        for (var t = 0; t < load.Length; t++)
        {
            fitted[t] = level + (saved.Damping * slope);
            var error = load[t] - fitted[t];
            level = fitted[t] + (saved.Alpha * error);
            slope = (saved.Damping * slope) + (saved.Beta * error);
        }

        return (fitted, level, slope);
    }
}
