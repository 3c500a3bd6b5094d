namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>The distribution of one hour's load.</summary>
/// <param name="calibration">The shape of the model's errors.</param>
/// <param name="lead">The hours from the origin, counted from 1.</param>
/// <param name="median">The median load.</param>
/// <param name="medianError">The shape's own median, which <paramref name="median"/> already holds.</param>
/// <param name="size">The load that one unit of the shape stands for.</param>
/// <param name="weatherError">The standard error that uncertain weather adds.</param>
internal readonly struct Band(
    Calibration calibration,
    int lead,
    double median,
    double medianError,
    double size,
    double weatherError
)
{
    /// <summary>The normal score of the 90th percentile.</summary>
    public const double Z90 = 1.2815515655446004;

    /// <summary>The standard deviation of a normal distribution with the same p10 and p90.</summary>
    public double Deviation => (At(Z90) - At(-Z90)) / (2 * Z90);

    /// <summary>The quantile at a normal score.</summary>
    public double At(double z)
    {
        var ownError = size * (calibration.Shape(lead, z) - medianError);
        var error = weatherError == 0 ? ownError : Math.Sign(z) * double.Hypot(ownError, z * weatherError);
        return median + error;
    }

    /// <summary>
    /// 0.8 for a load outside p10 to p90 and -0.2 for one inside, which average zero when the band is right.
    /// </summary>
    public double ExcessMiss(double load) => load < At(-Z90) || load > At(Z90) ? 0.8 : -0.2;
}
