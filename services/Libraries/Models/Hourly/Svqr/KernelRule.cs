using Forecasting.Models.Hourly.ClockHours;
using Forecasting.Models.Kernels;
using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Google.Protobuf;

namespace Forecasting.Models.Hourly.Svqr;

/// <summary>A Gaussian kernel regression on standardized rows.</summary>
internal sealed class KernelRule(Scaling scaling, Kernel kernel, double[][] rows, KernelFit fit) : IHourRule
{
    public const double DefaultCost = 100;
    public const double DefaultGamma = 0.01;

    public static IReadOnlyList<Setting> Settings { get; } =
    [
        TrainingRows.Days,
        Features.UsePrice,
        new("c", $"{DefaultCost}", "The cost of errors, from 0.001 to 10000."),
        new("gamma", $"{DefaultGamma}", "The kernel's γ times the number of features, from 0.000001 to 100."),
    ];

    public IMessage Saved =>
        new SavedKernelRule
        {
            Scaling = scaling.Saved,
            Gamma = kernel.Gamma,
            Rows = { rows.SelectMany(row => row) },
            Weights = { fit.Weights },
            Bias = fit.Bias,
        };

    public static (double Cost, double Gamma) Read(MethodSettings settings) =>
        (settings.Real("c", 1e-3, 1e4), settings.Real("gamma", 1e-6, 100));

    /// <param name="table">The rows, as they were read.</param>
    /// <param name="gamma">The kernel's γ times the number of features that vary.</param>
    /// <param name="solve">Fits the standardized targets, given the kernel's matrix.</param>
    public static KernelRule Fit(TrainingRows table, double gamma, Func<double[][], double[], KernelFit> solve)
    {
        var scaling = Scaling.Standard(table);
        var scaled = scaling.Apply(table);
        var kernel = Kernel.Gaussian(gamma / Math.Max(1, scaling.Varying));
        return new(scaling, kernel, scaled.Rows, solve(kernel.Matrix(scaled.Rows), scaled.Targets));
    }

    public static KernelRule Load(ByteString bytes)
    {
        var saved = SavedKernelRule.Parser.ParseFrom(bytes);
        return new(
            new(saved.Scaling),
            Kernel.Gaussian(saved.Gamma),
            [.. saved.Rows.Chunk(saved.Scaling.Sizes.Count)],
            new([.. saved.Weights], saved.Bias)
        );
    }

    public double Predict(double[] features) => scaling.Load(fit.Predict(kernel, rows, scaling.Features(features)));
}
