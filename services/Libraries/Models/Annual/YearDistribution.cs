using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace Forecasting.Models.Annual;

/// <summary>One year's forecast distribution: a centre plus a multiple of a normal or Student's t variable.</summary>
/// <param name="Load">The point forecast, which is also the median.</param>
/// <param name="Scale">The multiple.</param>
public sealed record YearDistribution(double Load, double Scale)
{
    /// <summary>Student's degrees of freedom; null for the normal distribution.</summary>
    public double? Freedom { get; init; }

    /// <summary>Whether <see cref="Scale"/> applies to the logarithm of the load.</summary>
    public bool IsRelative { get; init; }

    public double Quantile(double level)
    {
        // Both inverses lose their footing in the last digits of the tails.
        level = Math.Clamp(level, 1e-9, 1 - 1e-9);
        var deviation = Scale * (Freedom is { } freedom ? StudentQuantile(freedom, level) : Normal.InvCDF(0, 1, level));
        return IsRelative ? Load * Math.Exp(deviation) : Load + deviation;
    }

    /// <summary>The chance that the year's load is at most a value.</summary>
    public double Cdf(double load)
    {
        if (Scale == 0 || (IsRelative && (load <= 0 || Load <= 0)))
        {
            return load >= Load ? 1 : 0;
        }

        var score = (IsRelative ? Math.Log(load / Load) : load - Load) / Scale;
        return Freedom is { } freedom ? StudentT.CDF(0, 1, freedom, score) : Normal.CDF(0, 1, score);
    }

    /// <summary>
    /// Math.NET's own inverse fails beyond ±800, which heavy tails reach. A sinh brings them all within a short
    /// bracket.
    /// </summary>
    private static double StudentQuantile(double freedom, double level) =>
        level == 0.5
            ? 0
            : Math.Sign(level - 0.5)
                * Math.Sinh(
                    Brent.FindRoot(
                        x => StudentT.CDF(0, 1, freedom, -Math.Sinh(x)) - Math.Min(level, 1 - level),
                        0,
                        25,
                        accuracy: 1e-13,
                        maxIterations: 200
                    )
                );
}
