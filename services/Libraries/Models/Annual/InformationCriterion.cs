namespace Forecasting.Models.Annual;

/// <summary>Weighs a better fit against the parameters that bought it.</summary>
internal static class InformationCriterion
{
    /// <summary>AICc, which is infinite when the values are too few for the parameters.</summary>
    /// <param name="deviance">−2 log likelihood.</param>
    /// <param name="parameters">Those fitted, the variance included.</param>
    /// <param name="count">The values fitted.</param>
    public static double Aicc(double deviance, int parameters, int count) =>
        count > parameters + 1
            ? deviance + (2.0 * parameters * count / (count - parameters - 1))
            : double.PositiveInfinity;
}
