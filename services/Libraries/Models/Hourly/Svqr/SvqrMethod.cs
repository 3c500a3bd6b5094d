using Forecasting.Models.Hourly.ClockHours;
using Forecasting.Models.Kernels;
using Forecasting.Models.Methods;
using Google.Protobuf;

namespace Forecasting.Models.Hourly.Svqr;

/// <summary>Support vector quantile regression at the median, as Najibi et al. (2022) compare it.</summary>
internal sealed class SvqrMethod : ClockHourMethod
{
    public override string Name => "svqr";

    public override string Summary => "Support vector quantile regression on recent load, weather and the kind of day.";

    public override IReadOnlyList<Setting> Settings { get; } =
    [
        .. KernelRule.Settings,
        new("epsilon", "0", "The width of the tube in which errors are free, in standard deviations, from 0 to 2."),
    ];

    protected override Func<TrainingRows, IHourRule> Fitter(FitContext context)
    {
        var (cost, gamma) = KernelRule.Read(context.Settings);
        var loss = KernelLoss.Quantile(cost, 0.5, context.Settings.Real("epsilon", 0, 2));
        return table =>
            KernelRule.Fit(table, gamma, (matrix, targets) =>
                SmoSolver.Solve(matrix, targets, loss, cancellation: context.Cancellation)
            );
    }

    protected override IHourRule LoadRule(ByteString saved) => KernelRule.Load(saved);
}
