using Forecasting.Models.Saved;
using Google.Protobuf;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Forecasting.Models.Annual.Trend;

/// <summary>A curve through time, with the regression's prediction intervals.</summary>
internal sealed class TrendRule(SavedTrend saved) : IAnnualRule
{
    private readonly double[] _coefficients = [.. saved.Coefficients];

    public int AutocorrelationTerms => saved.Autocorrelation == 0 ? 0 : 1;

    public double[] FittedValues(double[] load) => [.. load.Select((_, index) => ToLoad(Curve(index + 1)))];

    public double[] Residuals(double[] load) => [.. load.Select((_, index) => Innovation(load, index + 1))];

    public IReadOnlyList<YearDistribution> Forecast(double[] load, int horizon)
    {
        var n = load.Length;
        var r = saved.Autocorrelation;
        var terms = _coefficients.Length;
        var inverseR = Matrix<double>.Build.DenseOfRowMajor(terms, terms, saved.InverseR);
        var last = Deviation(load, n);
        return
        [
            .. Enumerable
                .Range(1, horizon)
                .Select(h =>
                {
                    var carried = saved.CarriesResidual && double.IsFinite(last) ? Math.Pow(r, h) : 0;
                    var regressors = CreateVector.Dense(terms, power =>
                        Math.Pow(n + h, power) - (carried * Math.Pow(n, power))
                    );

                    // Autocorrelated shocks pile up, less the part that the last residual already tells.
                    var variance =
                        ((1 - (carried * carried)) / (1 - (r * r)))
                        + Math.Pow(inverseR.TransposeThisAndMultiply(regressors).L2Norm(), 2);
                    return new YearDistribution(
                        ToLoad(Curve(n + h) + (carried == 0 ? 0 : carried * last)),
                        saved.StandardError * Math.Sqrt(variance)
                    )
                    {
                        Freedom = saved.DegreesOfFreedom,
                        IsRelative = saved.Logarithmic,
                    };
                }),
        ];
    }

    public byte[] Save() => saved.ToByteArray();

    /// <summary>The part of a year's deviation that the one before does not explain.</summary>
    private double Innovation(double[] load, int t)
    {
        if (saved.Autocorrelation == 0)
        {
            return Deviation(load, t);
        }

        return t == 1 ? double.NaN : Deviation(load, t) - (saved.Autocorrelation * Deviation(load, t - 1));
    }

    private double Curve(int t) => Polynomial.Evaluate(t, _coefficients);

    private double ToLoad(double curve) => saved.Logarithmic ? Math.Exp(curve) : curve;

    private double Deviation(double[] load, int t) =>
        (saved.Logarithmic ? Math.Log(load[t - 1]) : load[t - 1]) - Curve(t);
}
