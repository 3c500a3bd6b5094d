using Forecasting.Models.Hourly.ClockHours;
using Forecasting.Models.Hourly.Svqr;
using Forecasting.Models.Kernels;
using Forecasting.Models.Methods;
using Google.Protobuf;

namespace Forecasting.Models.Hourly.Twsvqr;

/// <summary>
/// Twin support vector quantile regression (Najibi et al., 2022), which fits the two edges of the tube apart.
/// </summary>
/// <remarks>
/// The paper's equations 25-38 describe a classifier. Here each edge is a quantile regression, and ν = 1 gives SVQR.
/// </remarks>
internal sealed class TwsvqrMethod : ClockHourMethod
{
    public const double DefaultNu = 0.8;

    public override string Name => "twsvqr";

    public override string Summary =>
        "Twin support vector quantile regression on recent load, weather and the kind of day.";

    public override IReadOnlyList<Setting> Settings { get; } =
    [.. KernelRule.Settings, new("nu", $"{DefaultNu}", "The share of rows outside the two edges, from 0.01 to 1.")];

    /// <summary>The lower edge, at level ντ, and the upper one, at 1 − ν(1 − τ).</summary>
    public static (KernelFit Lower, KernelFit Upper) Edges(
        double[][] matrix,
        double[] targets,
        double cost,
        double nu,
        double level,
        CancellationToken cancellation
    ) =>
        (
            SmoSolver.Solve(matrix, targets, KernelLoss.Quantile(cost, nu * level), cancellation: cancellation),
            SmoSolver.Solve(
                matrix,
                targets,
                KernelLoss.Quantile(cost, 1 - (nu * (1 - level))),
                cancellation: cancellation
            )
        );

    /// <summary>(1 − τ)·lower + τ·upper.</summary>
    public static KernelFit Solve(
        double[][] matrix,
        double[] targets,
        double cost,
        double nu,
        double level,
        CancellationToken cancellation
    )
    {
        var (lower, upper) = Edges(matrix, targets, cost, nu, level, cancellation);
        return new(
            [.. lower.Weights.Zip(upper.Weights, (low, high) => double.Lerp(low, high, level))],
            double.Lerp(lower.Bias, upper.Bias, level)
        );
    }

    protected override Func<TrainingRows, IHourRule> Fitter(FitContext context)
    {
        var ((cost, gamma), nu) = (KernelRule.Read(context.Settings), context.Settings.Real("nu", 0.01, 1));
        return table =>
            KernelRule.Fit(table, gamma, (matrix, targets) =>
                Solve(matrix, targets, cost, nu, 0.5, context.Cancellation)
            );
    }

    protected override IHourRule LoadRule(ByteString saved) => KernelRule.Load(saved);
}
