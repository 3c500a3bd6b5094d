namespace Forecasting.Models.Kernels;

/// <summary>
/// What an error costs: nothing inside a tube, and so much per unit beyond it. An error is target less fit.
/// </summary>
/// <param name="CostAbove">c⁺, for targets above the tube. Positive.</param>
/// <param name="CostBelow">c⁻, for targets below it. Positive.</param>
/// <param name="TubeAbove">ε⁺, how far the tube reaches above the fit.</param>
/// <param name="TubeBelow">ε⁻, how far it reaches below.</param>
internal readonly record struct KernelLoss(double CostAbove, double CostBelow, double TubeAbove, double TubeBelow)
{
    /// <summary>Support vector regression.</summary>
    public static KernelLoss Svr(double c, double epsilon) => new(c, c, epsilon, epsilon);

    /// <summary>
    /// Support vector quantile regression. Each edge of TWSVQR is this too, at its own level and with no tube.
    /// </summary>
    public static KernelLoss Quantile(double c, double level, double epsilon = 0) =>
        new(c * level, c * (1 - level), (1 - level) * epsilon, level * epsilon);
}
